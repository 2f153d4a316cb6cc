"""The figures of an analysis that an engineer looks at first, its runs, and how a pass was confirmed."""

from rich.console import Console
from rich.text import Text

from api_spec.analyses import AnalysisResult
from rules.building.result_types import FurtherRun, RunResponse
from services.outputs.columns import governing_columns
from services.outputs.formats import drift_text, number_text, ratio_text
from services.outputs.run_names import RunNames
from services.outputs.terminal.console import plain, table
from services.outputs.terminal.members import print_checks


def print_runs(out: Console, result: AnalysisResult, runs: RunNames) -> None:
    print_key_figures(out, result)
    print_responses(out, result, runs)
    print_columns(out, result)
    out.print("Building", style="bold")
    print_checks(out, result["checks"], runs=runs)
    print_confirmation(out, result, runs)


def print_key_figures(out: Console, result: AnalysisResult) -> None:
    """A server of release 0.1.0 gives only some of the key figures."""
    figures = {
        "Total weight {} kN": result.get("total_weight_kn"),
        "Period / height {} s/m": result.get("period_over_height_s_per_m"),
        "First-mode damping {}": result.get("first_mode_damping_ratio"),
        "Yield base shear / weight {}": result.get("yield_base_shear_ratio"),
    }
    known = [text.format(number_text(value)) for text, value in figures.items() if value is not None]
    out.print("   ".join([f"First period {result['first_period_s']:.3f} s", *known[:2]]))
    out.print("   ".join(known[2:]), end="\n\n" if known[2:] else "\n")
    numbers = ("Scale", "PGA, m/s²", "PGV, cm/s", "Duration, s", "Sa(T1, 5 %), m/s²")
    rows = table("Run", "Motion", *numbers, numbers=numbers)
    for index, run in enumerate(result["runs"]):
        ground = run["ground"]
        pgv = number_text(ground.get("computed_pgv_cm_per_s", ground["pgv_cm_per_s"]), 3)
        declared = ground.get("declared_pgv_cm_per_s")
        rows.add_row(
            str(index + 1),
            plain(ground["name"]),
            number_text(run["scale"], 3),
            number_text(ground["pga_m_per_s2"], 3),
            pgv if declared is None else f"{pgv} (declared {number_text(declared, 3)})",
            number_text(ground.get("duration_s"), 3),
            number_text(ground.get("spectral_acceleration_m_per_s2"), 3),
        )
    out.print(rows, "")


def print_responses(out: Console, result: AnalysisResult, runs: RunNames) -> None:
    numbers = ("Peak drift", "Storey", "Residual at roof, mm", "Floor accel., m/s²")
    rows = table("Run", "Motion", *numbers, "", numbers=numbers)
    for index, run in enumerate(result["runs"]):
        drift = max(run["peak_drift_rad"])
        rows.add_row(
            str(index + 1),
            plain(runs.motion(index)),
            drift_text(drift),
            str(run["peak_drift_rad"].index(drift) + 1),
            "–" if run["residual_roof_mm"] is None else f"{run['residual_roof_mm']:z.1f}",
            number_text(max(run["peak_absolute_acceleration_m_per_s2"]), 3),
            Text(_breakdown(run), "bold red"),
        )
    out.print(rows, "")


def _breakdown(run: RunResponse) -> str:
    ending = "collapsed" if run["collapsed"] else "" if run["converged"] else "did not converge"
    return ending and f"{ending} at {run['ended_at_s']:.6g} s"


def print_columns(out: Console, result: AnalysisResult) -> None:
    """Print the columns that govern each storey. Without gravity, their forces are upper bounds."""
    numbers = ("Storey", "Column", "Compression, kN", "Strength", "Tension, kN", "Strength", "With bending")
    rows = table(*numbers, numbers=numbers)
    for column in (column for storey in governing_columns(result) for column in storey.distinct):
        forces = (
            column["compression_kn"],
            column["compressive_strength_kn"],
            column["tension_kn"],
            column["squash_load_kn"],
        )
        rows.add_row(
            str(column["storey"]), str(column["line"]), *map(number_text, forces), ratio_text(column["interaction"])
        )
    if rows.rows:
        out.print(rows, "")


def print_confirmation(out: Console, result: AnalysisResult, runs: RunNames) -> None:
    further = [each for run in result["runs"] for each in run.get("further_runs", ())]
    if not further:
        return
    finer = [each for each in further if each["purpose"] == "time_step"]
    with_p_delta = [each for each in further if each["purpose"] == "p_delta"]
    parts = []
    if finer:
        parts.append(f"{len(finer)} at steps down to {min(each['time_step_s'] for each in finer):g} s, {_worst(finer)}")
    if with_p_delta:
        parts.append(f"{len(with_p_delta)} with P-delta, {_worst(with_p_delta)}")
    out.print(f"Further runs: {'; '.join(parts)}.")
    spreads = [
        (index, spread) for index, run in enumerate(result["runs"]) if (spread := run.get("residual_drift_spread_rad"))
    ]
    if spreads:
        index, (least, most) = max(spreads, key=lambda each: each[1][1])
        low, high = number_text(least, 3), number_text(most, 3)
        remark = (
            f"is {low} rad at each time step" if low == high else f"varies with the time step from {low} to {high} rad"
        )
        out.print(f"The largest residual drift is in {plain(runs.name(index))}. It {remark}.")
    out.print()


def _worst(runs: list[FurtherRun]) -> str:
    if any(run["collapsed"] for run in runs):
        return "with a collapse"
    if not all(run["converged"] for run in runs):
        return "not all converged"
    ratios = [ratio for run in runs if (ratio := run["largest_ratio"]) is not None]
    return f"largest ratio {ratio_text(max(ratios) if len(ratios) == len(runs) else None)}"
