"""The cycles of a cyclic test, as a table."""

from rich.console import Console

from api_spec.cyclic_tests import CyclicTestResult
from services.outputs.formats import number_text
from services.outputs.terminal.console import table

MOST_CYCLES = 50


def print_cycles(out: Console, result: CyclicTestResult, everything: bool = False) -> None:
    cycles, unit = result["cycles"], "mm" if "displacement_mm" in result else "rad"
    if read := result.get("history_file"):
        step = f", with a time step of {result['dt_s']:g} s" if result["dt_s"] else ""
        out.print(f"The history is column {read['column']} of the file, in {read['unit']}{step}.\n")
    shown = list(enumerate(cycles, 1))
    if not everything:
        del shown[MOST_CYCLES - 1 : -1]
    numbers = ("Cycle", f"Amplitude, {unit}", "Energy, kN·m", "Equivalent damping")
    rows = table(*numbers, "", numbers=numbers)
    for number, cycle in shown:
        damping = cycle["equivalent_damping"]
        rows.add_row(
            str(number),
            number_text(cycle["amplitude_mm"] if unit == "mm" else cycle["amplitude_rad"]),
            number_text(cycle["energy_knm"] and round(cycle["energy_knm"], 9) + 0.0),
            "–" if damping is None else f"{damping:z.3f}",
            "" if cycle["finished"] else "unfinished",
        )
    out.print(rows, "")
    if len(shown) < len(cycles):
        out.print(f"These are {len(shown)} of {len(cycles):,} cycles. Use --details or --json for all.\n")
