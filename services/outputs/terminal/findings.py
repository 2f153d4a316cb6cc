"""Warnings, what is not checked, and the reasons behind a verdict."""

from collections.abc import Sequence

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from api_spec.schedules import ScheduleFindings
from rules.engine.result_types import MemberResult, Notice, Result
from services.outputs.findings import Examined, findings, main_warnings, marks_text, range_warnings, untested
from services.outputs.left_out import left_out_line
from services.outputs.run_names import NO_RUNS, RunNames
from services.outputs.terminal.console import plain, table, verdict_text


def print_warnings(out: Console, own: Examined, members: Sequence[MemberResult]) -> None:
    """Print each warning once, with the marks that have it."""
    marks: dict[str, dict[str, None]] = {}
    messages: dict[str, dict[str, None]] = {}
    owners: list[tuple[str, Examined]] = [("building", own), *((member["mark"], member) for member in members)]
    for mark, judged in owners:
        for warning in main_warnings(judged):
            marks.setdefault(warning["id"], {})[mark] = None
            messages.setdefault(warning["id"], {})[warning["message"]] = None
    for warning_id, names in marks.items():
        out.print(Text.assemble((f"Warning {warning_id}", "yellow"), f" ({plain(marks_text(list(names)))})"))
        _print_indented(out, " ".join(messages[warning_id]))
    if marks:
        out.print()
    _print_untested(out, owners)


def _print_untested(out: Console, owners: Sequence[tuple[str, Examined]]) -> None:
    """Print one row for each field of each kind, with the span of the members' values."""
    fields: dict[tuple[str, str], list[tuple[str, Notice]]] = {}
    for mark, judged in owners:
        for warning in range_warnings(judged):
            fields.setdefault((warning["id"], warning["field"]), []).append((mark, warning))
    if not fields:
        return
    rows = table("Field", "Value", "Tested range", "Unit", "Marks", numbers=("Value", "Tested range"))
    for found in fields.values():
        marks, warnings = zip(*found, strict=True)
        rows.add_row(*map(plain, (*untested(*warnings), marks_text(list(dict.fromkeys(marks))))))
    out.print(Text(f"Outside the tested range ({len(fields)})", "yellow"))
    out.print(rows, "")


def side_effects(warnings: Sequence[Notice], fields: Sequence[str]) -> list[str]:
    """Give the lines that come with a hint or a candidate."""
    lines = [f"Warning: {plain(warning['message'])}" for warning in warnings]
    return [*lines, f"Outside the tested range: {', '.join(fields)}"] if fields else lines


def print_not_checked(out: Console, result: Result) -> None:
    lists = {kind: texts for kind, texts in result.get("not_checked", {}).items() if texts}
    for kind, texts in lists.items():
        out.print(plain(f"Not checked for {kind}: {'; '.join(texts)}."), style="dim")
    if lists:
        out.print()


def print_left_out(out: Console, schedule: ScheduleFindings) -> None:
    listed, count = schedule["left_out"], schedule["left_out_count"]
    if not count:
        return
    out.print(Text(f"Left out of the schedule ({count:,})", "yellow"))
    for part in listed:
        _print_indented(out, left_out_line(part))
    if len(listed) < count:
        _print_indented(out, f"Only the first {len(listed)} are listed.")
    out.print()


def print_findings(
    out: Console, own: Examined, members: Sequence[MemberResult], everything: bool = False, runs: RunNames = NO_RUNS
) -> None:
    shown, left_out = findings(own, members, everything)
    for finding in shown:
        marks = plain(marks_text(finding.marks)) or ("schedule" if finding.is_of_schedule else "building")
        out.print(Text.assemble(verdict_text(finding.verdict), f" {finding.rule} ({marks})"))
        _print_indented(out, runs.in_text(finding.text))
    if left_out:
        out.print(f"The same rules give more reasons ({left_out:,}). Use --details or --json to see them all.")
    if shown:
        out.print()


def _print_indented(out: Console, text: str) -> None:
    out.print(Padding(plain(text), (0, 2), expand=False))
