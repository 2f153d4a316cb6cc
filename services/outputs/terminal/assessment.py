"""The cases, the building and the elements of an assessment."""

from rich.console import Console

from api_spec.assessments import AssessmentResult
from services.outputs.elements import worst_first
from services.outputs.findings import Examined
from services.outputs.formats import drift_text, ratio_text
from services.outputs.terminal.console import plain, table, verdict_text
from services.outputs.terminal.members import print_checks

MOST_ELEMENTS = 20


def print_assessment(out: Console, result: AssessmentResult, own: Examined, everything: bool) -> None:
    _print_cases(out, result)
    out.print("Building", style="bold")
    print_checks(out, own["checks"])
    _print_elements(out, result, everything)


def _print_cases(out: Console, result: AssessmentResult) -> None:
    rows = table("Case", "Peak drift", "Storey", "Residual drift", "Storey", numbers=("Peak drift", "Residual drift"))
    for case in result["cases"]:
        rows.add_row(plain(case["name"]), *_largest(case["peak_drift_rad"]), *_largest(case["residual_drift_rad"]))
    if result["cases"]:
        out.print(rows, "")


def _largest(drifts_rad: dict[str, float]) -> tuple[str, str]:
    storey = max(drifts_rad, key=drifts_rad.__getitem__, default=None)
    return ("–", "") if storey is None else (drift_text(drifts_rad[storey]), plain(storey))


def _print_elements(out: Console, result: AssessmentResult, everything: bool) -> None:
    shown = elements = result["elements"]
    if len(elements) > MOST_ELEMENTS and not everything:
        shown = worst_first(elements)[:MOST_ELEMENTS]
    rows = table("Element", "Mark", "Storey", "Verdict", "Governing rule", "Ratio", "Case", numbers=("Ratio",))
    for element in shown:
        rows.add_row(
            *(plain(name or "–") for name in (element["id"], element["member"], element["storey"])),
            verdict_text(element["verdict"]),
            (element["governing"] or "–").rpartition(".")[2],
            ratio_text(element["ratio"], element["verdict"]),
            plain(element["case"] or "–"),
        )
    if shown:
        out.print(rows, "")
    if len(shown) < len(elements):
        out.print(f"These are the worst {len(shown)} of {len(elements):,} elements. Use --details or --json for all.\n")
