"""A result as tables that an engineer can read at a glance."""

from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from rules.engine.json_types import Json
from rules.engine.verdicts import severity
from services.cli.analyses import print_confirmation, print_key_figures, print_responses
from services.cli.findings import print_findings, print_not_checked, print_warnings, side_effects
from services.cli.inverse_design import print_inverse_design
from services.cli.sizings import print_candidates, print_counts
from services.cli.terminal import console, plain, table, verdict_line, verdict_text
from services.outputs.findings import added_warnings, finding_of, main_warnings, range_warnings
from services.outputs.formats import number_text, place_text, ratio_text

MOST_IN_DETAIL = 3
MOST_ROWS = 200
MOST_CYCLES = 50


def print_result(result: Json, *, details: bool = False, varied: Sequence[str] = ()) -> None:
    out, members = console(), result["members"]
    if "candidates" in result:
        print_sizing(out, result, varied, details)
        return
    if "feasible" in result:
        print_inverse_design(out, result)
        return
    if "runs" in result:
        print_runs(out, result)
    if "cycles" in result:
        print_cycles(out, result, details)
    if details or len(members) <= MOST_IN_DETAIL:
        for member in members:
            out.print(Text.assemble((plain(member["mark"]), "bold"), f"  {member['kind']}"))
            print_checks(out, member["checks"], member["governing"])
    print_members(out, members, details)
    print_hints(out, members, details)
    print_warnings(out, [{"mark": "building", "warnings": result.get("warnings", ())}, *members])
    print_not_checked(out, result)
    print_findings(out, result, members, details)
    print_verdict(out, result)


def print_sizing(out: Console, result: Json, varied: Sequence[str], details: bool) -> None:
    members = [each | {"mark": f"{each['mark']} #{number}"} for number, each in enumerate(result["members"], 1)]
    for member in members if details else members[:1]:
        out.print(Text.assemble((plain(member["mark"]), "bold"), f"  {member['kind']}"))
        print_checks(out, member["checks"], member["governing"])
    print_candidates(out, result, varied)
    print_warnings(out, members)
    print_not_checked(out, result)
    print_findings(out, result, members, details)
    print_counts(out, result)


def print_runs(out: Console, result: Json) -> None:
    print_key_figures(out, result)
    print_responses(out, result)
    out.print("Building", style="bold")
    print_checks(out, result["checks"])
    print_confirmation(out, result)


def print_cycles(out: Console, result: Json, everything: bool = False) -> None:
    cycles, unit = result["cycles"], "mm" if "displacement_mm" in result else "rad"
    shown = list(enumerate(cycles, 1))
    if not everything:
        del shown[MOST_CYCLES - 1 : -1]
    numbers = ("Cycle", f"Amplitude, {unit}", "Energy, kN·m", "Equivalent damping")
    rows = table(*numbers, "", numbers=numbers)
    for number, cycle in shown:
        damping = cycle["equivalent_damping"]
        rows.add_row(
            str(number),
            number_text(cycle[f"amplitude_{unit}"]),
            number_text(cycle["energy_knm"] and round(cycle["energy_knm"], 9) + 0.0),
            "–" if damping is None else f"{damping:z.3f}",
            "" if cycle["finished"] else "unfinished",
        )
    out.print(rows, "")
    if len(shown) < len(cycles):
        out.print(f"These are {len(shown)} of {len(cycles):,} cycles. Use --details or --json for all.\n")


def print_checks(out: Console, checks: Sequence[Json], governing: str | None = None) -> None:
    rows = table("Rule", "Demand", "Capacity", "Unit", "Ratio", "Verdict", "", numbers=("Demand", "Capacity", "Ratio"))
    for check in checks:
        rows.add_row(
            check["rule"].partition(".")[2],
            number_text(check["demand"]),
            number_text(check["capacity"]),
            check["unit"],
            ratio_text(check["ratio"], check["verdict"]),
            verdict_text(check["verdict"]),
            plain("; ".join(_notes(check, governing))),
        )
    out.print(rows, "")


def _notes(check: Json, governing: str | None) -> Iterator[str]:
    if check["rule"] == governing:
        yield "governs"
    if place := place_text(check):
        yield place
    if "advisory" in check:
        yield "advisory"
    if check["verdict"] == "waived":
        yield check["reason"]
    if finding := finding_of(check):
        # Whole sentences do not fit in a column. They stand above the verdict.
        yield "see below" if finding.endswith(".") and "advisory" not in check else finding


def print_members(out: Console, members: Sequence[Json], everything: bool = False) -> None:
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


def print_hints(out: Console, members: Sequence[Json], everything: bool = False) -> None:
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


def print_verdict(out: Console, result: Json) -> None:
    summary = result["summary"]
    counts = ", ".join(f"{summary[verdict]:,} {verdict}" for verdict in ("pass", "fail", "incomplete"))
    counts = f"members: {counts}; " if summary["members"] else ""
    out.print(verdict_line(result["verdict"], f"{counts}checks waived: {summary['waived']:,}"))
