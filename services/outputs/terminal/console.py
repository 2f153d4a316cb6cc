"""Writing to a terminal. Users' text is never read as markup or as control codes."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import orjson
from rich import box
from rich.console import Console, ConsoleOptions, RenderResult
from rich.measure import measure_renderables
from rich.table import Column, Table
from rich.text import Text

_PIPED_WIDTH = 120
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_STYLES = {"pass": "green", "fail": "bold red", "incomplete": "yellow", "not_checked": "yellow", "waived": "magenta"}


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit with 1, which would read as a verdict


class _Table(Table):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        if options.max_width < _PIPED_WIDTH and self.rows:
            self._fit(console, options)
        return super().__rich_console__(console, options)

    def _fit(self, console: Console, options: ConsoleOptions) -> None:
        """Narrow the gaps and wrap between words. Rich would narrow the widest column, and break a rule's name."""
        sizes = [measure_renderables(console, options, [each.header, *each.cells]) for each in self.columns]
        widths, gaps = [size.maximum for size in sizes], len(sizes) - 1
        if sum(widths) + 3 * gaps <= options.max_width:
            return
        least = sum(size.minimum for size in sizes)
        gap = 2 if least + 2 * gaps <= options.max_width else 1
        self.padding = (0, gap - 1, 0, 0)  # the box adds one space
        room = options.max_width - gap * gaps
        if least > room:
            return
        while sum(widths) > room:
            widths[max(range(len(widths)), key=lambda at: widths[at] - sizes[at].minimum)] -= 1
        for column, width in zip(self.columns, widths, strict=True):
            column.width = width


def console() -> Console:
    return _Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else _PIPED_WIDTH)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Show progress on standard error, and only if someone is watching."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.live import Live
    from rich.progress import Progress
    from rich.spinner import Spinner

    from calc.dynamics.kernels.cache import compiling

    bar, spinner = Progress(), Spinner("line", "Compiling the solver. This is needed only once on this computer.")
    task = bar.add_task(label, total=1)
    with Live(
        console=Console(stderr=True), transient=True, get_renderable=lambda: spinner if compiling.is_set() else bar
    ):
        yield lambda fraction: bar.update(task, completed=fraction)


def plain(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def verdict_text(verdict: str) -> Text:
    label = verdict.replace("_", " ")
    return Text(label if verdict == "not_applicable" else label.upper(), _STYLES.get(verdict, "dim"))


def verdict_line(verdict: str, remark: str) -> Text:
    return Text.assemble(("Verdict: ", "bold"), verdict_text(verdict), f"  ({remark})")


def table(*headers: str, numbers: tuple[str, ...] = ()) -> Table:
    columns = (Column(name, justify="right" if name in numbers else "left", overflow="fold") for name in headers)
    return _Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def print_json(value: Any) -> None:
    """Print JSON as UTF-8, whatever the console's code page."""
    sys.stdout.buffer.write(orjson.dumps(value, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE))
    sys.stdout.buffer.flush()
