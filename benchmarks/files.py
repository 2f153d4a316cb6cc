"""Times the reading of schedules and models. Run it as `python -m benchmarks.files`."""

import io
import os
import runpy
import time
from collections.abc import Callable, Iterator, Sized
from statistics import median
from typing import Any

import click
from openpyxl import Workbook

from benchmarks.checks import draw
from rules.engine.faults import join_path
from services.files.elements import Selection
from services.files.models import read_model
from services.files.schedules import members_of, read_schedule
from services.foundations.settings import MB, Settings

COLUMNS = ("File", "Members", "Size, MB", "Time, s", "CPU, s", "Growth of CPU time")


def cells(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, dict | list):
        for key, item in node.items() if isinstance(node, dict) else enumerate(node):
            yield from cells(item, join_path(path, key if isinstance(key, str) else f"[{key}]"))
    else:
        yield path, node


def workbook(count: int) -> bytes:
    rows = [dict(cells(member)) for member in draw("timber_brb", count)]
    header = list(dict.fromkeys(path for row in rows for path in row))
    book = Workbook()
    for line in (header, *([row.get(path) for path in header] for row in rows)):
        book.active.append(line)
    book.save(content := io.BytesIO())
    click.echo(f"{count:,} rows of {len(header)} columns", err=True)
    return content.getvalue()


def model(count: int) -> bytes:
    """Braces of different lengths, each with a solid and a full property set of its own."""
    writer = runpy.run_path("examples/bim/braced_bay.py")["Model"](prefix="MILLI")
    for number, member in enumerate(draw("timber_brb", count)):
        x, mark = 6000 * number, member.pop("mark")
        brace = writer.bar("IfcMember", (x, 0), (x + 3000, 4000 + number / 10), Name="Brace", Tag=mark)
        writer.describe(brace, f"Kentei_{member.pop('kind')}", dict(cells(member)))
    return str(writer.file.to_string()).encode()


def read_workbook(content: bytes) -> Sized:
    return members_of(read_schedule(content, Settings()))


def read_braces(content: bytes) -> Sized:
    elements = read_model(content, Selection(), Settings())
    return [element for element in elements if element.length_mm and element.design and not element.faults]


FILES = {"XLSX": (workbook, read_workbook), "IFC": (model, read_braces)}


def timed(read: Callable[[bytes], Sized], content: bytes, count: int) -> tuple[float, float]:
    """Wall time, and CPU time with that of child processes."""
    start, cpu = time.perf_counter(), sum(os.times()[:4])
    if (found := len(read(content))) != count:
        raise RuntimeError(f"{found} members were read, not {count}.")
    return time.perf_counter() - start, sum(os.times()[:4]) - cpu


@click.command()
@click.option("--file", "chosen", multiple=True, type=click.Choice(list(FILES)), default=list(FILES))
@click.option("--members", "counts", multiple=True, type=click.IntRange(1), default=(1000, 10_000))
@click.option("--runs", type=click.IntRange(1), default=3)
def main(chosen: tuple[str, ...], counts: tuple[int, ...], runs: int) -> None:
    """Print a Markdown table of timings."""
    click.echo(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    for name in chosen:
        write, read = FILES[name]
        read(write(2))  # the first reading imports the libraries
        before = None
        for count in counts:
            content = write(count)
            wall, cpu = map(median, zip(*(timed(read, content, count) for _ in range(runs)), strict=True))
            growth, before = f"{cpu / before:.1f}" if before else "", cpu
            click.echo(f"| {name} | {count:,} | {len(content) / MB:.1f} | {wall:.2f} | {cpu:.2f} | {growth} |")


if __name__ == "__main__":
    main()
