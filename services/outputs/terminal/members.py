"""Members and their checks as tables that an engineer can read at a glance."""

from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from api_spec.schedules import ScheduleFindings
from rules.engine.result_types import Check, MemberResult, Result
from rules.engine.verdicts import severity
from services.outputs.findings import Examined, added_warnings, finding_of, is_sentence, main_warnings, range_warnings
from services.outputs.formats import number_text, place_text, ratio_text
from services.outputs.run_names import NO_RUNS, RunNames
from services.outputs.terminal.console import plain, table, verdict_line, verdict_text
from services.outputs.terminal.findings import (
    print_findings,
    print_left_out,
    print_not_checked,
    print_warnings,
    side_effects,
)

MOST_IN_DETAIL = 3
MOST_ROWS = 200


def print_judgement(
    out: Console, result: Result, own: Examined, details: bool, schedule: ScheduleFindings | None, runs: RunNames
) -> None:
    """Print the members, the findings and the verdict. `own` has the findings that belong to no member."""
    members = result["members"]
    if details or len(members) <= MOST_IN_DETAIL:
        for member in members:
            print_member(out, member, runs)
    print_members(out, members, details)
    print_hints(out, members, details)
    print_warnings(out, own, members)
    print_not_checked(out, result)
    if schedule:
        print_left_out(out, schedule)
    print_findings(out, own, members, details, runs)
    print_verdict(out, result)


def print_member(out: Console, member: MemberResult, runs: RunNames = NO_RUNS) -> None:
    out.print(Text.assemble((plain(member["mark"]), "bold"), f"  {member['kind']}"))
    print_checks(out, member["checks"], member["governing"], runs)


def print_checks(out: Console, checks: Sequence[Check], governing: str | None = None, runs: RunNames = NO_RUNS) -> None:
    rows = table("Rule", "Demand", "Capacity", "Unit", "Ratio", "Verdict", "", numbers=("Demand", "Capacity", "Ratio"))
    for check in checks:
        rows.add_row(
            check["rule"].partition(".")[2],
            number_text(check["demand"]),
            number_text(check["capacity"]),
            check["unit"],
            ratio_text(check["ratio"], check["verdict"]),
            verdict_text(check["verdict"]),
            plain("; ".join(_notes(check, governing, runs))),
        )
    out.print(rows, "")


def _notes(check: Check, governing: str | None, runs: RunNames) -> Iterator[str]:
    if check["rule"] == governing:
        yield "governs"
    if place := place_text(check, runs.name):
        yield place
    if "advisory" in check:
        yield "advisory"
    if check["verdict"] == "waived":
        yield check["reason"]
    if finding := finding_of(check):
        # Whole sentences do not fit in a column. They stand above the verdict.
        yield "see below" if is_sentence(check) and "advisory" not in check else runs.in_text(finding)


def print_members(out: Console, members: Sequence[MemberResult], everything: bool = False) -> None:
    shown = members
    if len(members) > MOST_ROWS and not everything:
        shown = sorted(members, key=severity, reverse=True)[:MOST_ROWS]
    numbers = ("Ratio", "Warnings", "Untested")
    rows = table("Mark", "Kind", "Verdict", "Governing rule", *numbers, "", numbers=numbers)
    for member in shown:
        unchecked = [c["rule"].partition(".")[2] for c in member["checks"] if c["verdict"] == "not_checked"]
        notes = [f"{member['waived']} waived"] if member["waived"] else []
        rows.add_row(
            plain(member["mark"]),
            member["kind"],
            verdict_text(member["verdict"]),
            (member["governing"] or "–").rpartition(".")[2],
            ratio_text(member["ratio"], member["verdict"]),
            str(len(main_warnings(member))),
            str(len(range_warnings(member))),
            "; ".join(notes + ([f"not checked: {', '.join(unchecked)}"] if unchecked else [])),
        )
    if shown:
        out.print(rows, "")
    if len(shown) < len(members):
        out.print(f"These are the worst {len(shown)} of {len(members):,} members. Use --details or --json for all.\n")


def print_hints(out: Console, members: Sequence[MemberResult], everything: bool = False) -> None:
    failing = [member for member in members if "hints" in member]
    shown = failing if everything else failing[:MOST_ROWS]
    for member in shown:
        out.print(Text(f"Hints for {plain(member['mark'])}", "bold"))
        lines = []
        for hint in member["hints"]:
            note = hint.get("note", "")
            lines.append(f"{hint['message']}  (ratio {ratio_text(hint['ratio'], 'pass')})  {note}".rstrip())
            effects = side_effects(added_warnings(hint, member), hint.get("outside_tested_range", ()))
            lines += [f"  {line}" for line in effects]
        out.print(Padding(Text("\n".join(lines) or member["hints_note"]), (0, 2, 1, 2), expand=False))
    if len(shown) < len(failing):
        out.print(f"These are the hints of {len(shown)} of {len(failing):,} members. Use --details for all.\n")


def print_verdict(out: Console, result: Result) -> None:
    summary = result["summary"]
    counts = ", ".join(f"{summary.get(verdict):,} {verdict}" for verdict in ("pass", "fail", "incomplete"))
    counts = f"members: {counts}; " if summary["members"] else ""
    out.print(verdict_line(result["verdict"], f"{counts}checks waived: {summary['waived']:,}"))
