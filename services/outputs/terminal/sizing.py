"""The search of a grid, as tables."""

from collections.abc import Sequence

from rich.console import Console

from api_spec.sizings import SizingResult
from rules.engine.paths import value_at
from rules.engine.result_types import MemberResult
from services.outputs.candidates import candidates_of, value_text
from services.outputs.findings import Examined, added_warnings
from services.outputs.formats import number_text, ratio_text
from services.outputs.terminal.console import plain, table, verdict_line
from services.outputs.terminal.findings import print_findings, print_not_checked, print_warnings, side_effects
from services.outputs.terminal.members import print_member


def print_search(out: Console, result: SizingResult, varied: Sequence[str], details: bool) -> None:
    members: list[MemberResult] = [
        {**each, "mark": f"{each['mark']} #{number}"} for number, each in enumerate(result["members"], 1)
    ]
    own: Examined = {"checks": [], "warnings": []}
    for member in members if details else members[:1]:
        print_member(out, member)
    print_candidates(out, result, varied)
    print_warnings(out, own, members)
    print_not_checked(out, result)
    print_findings(out, own, members, details)
    print_counts(out, result)


def print_candidates(out: Console, result: SizingResult, varied: Sequence[str]) -> None:
    candidates, minimize = candidates_of(result), result["minimize"]
    if not candidates:
        out.print("Every candidate has invalid input values, so none was checked.\n")
        return
    out.print(
        f"Passing candidates with the smallest {minimize}"
        if result["passing"]
        else "No candidate passes. These come closest",
        style="bold",
    )
    numbers = ("#", "Objective", "Ratio")
    rows = table(
        "#", "Varied fields", *numbers[1:], "Governs" if result["passing"] else "Rules not satisfied", numbers=numbers
    )
    for number, (candidate, checked) in enumerate(zip(candidates, result["members"], strict=True), 1):
        rules = candidate["blocked_by"] or [candidate["governing"] or "–"]
        sizes = [plain(f"{path} {value_text(value_at(candidate['member'], path))}") for path in varied]
        effects = side_effects(added_warnings(candidate, checked), candidate.get("outside_tested_range", ()))
        rows.add_row(
            str(number),
            "\n".join([*sizes, *effects]),
            number_text(candidate["objective"], 6),
            ratio_text(candidate["ratio"], checked["verdict"]),
            "\n".join(rule.rpartition(".")[2] for rule in rules),
        )
    out.print(rows, "")
    if not result["passing"]:
        rows = table("Rule", "Candidates that do not satisfy it", numbers=("Candidates that do not satisfy it",))
        for rule, count in sorted(result["blocking"].items(), key=lambda each: -each[1]):
            rows.add_row(rule.partition(".")[2], f"{count:,}")
        out.print(rows, "")


def print_counts(out: Console, result: SizingResult) -> None:
    counts = f"candidates: {result['candidates']:,}; invalid: {result['invalid']:,}; "
    counts += f"passing with ratios up to {result['max_ratio']}: {result['passing']:,}; "
    counts += f"checks waived: {result['summary']['waived']:,}"
    out.print(verdict_line(result["verdict"], counts))
