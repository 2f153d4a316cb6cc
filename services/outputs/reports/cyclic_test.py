"""The loading, the loops and the cycles of a cyclic test."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from api_spec.cyclic_tests import Cycle, CyclicTestResult
from rules.building.braces import LAW_FIELDS
from services.foundations.language import translator
from services.outputs.reports import plots
from services.outputs.reports.input_tables import entries, listed
from services.outputs.reports.subject import Subject

MOST_ROWS = 200


def series_labels(_: Callable[[str], str]) -> dict[str, str]:
    return {
        "displacement_mm": _("Displacement (mm)"),
        "rotation_rad": _("Rotation (rad)"),
        "drift_rad": _("Storey drift (rad)"),
        "force_kn": _("Force (kN)"),
        "moment_knm": _("Moment (kNm)"),
    }


def cyclic_test_section(subject: Subject[CyclicTestResult], language: str) -> dict[str, Any]:
    _, request, result = translator(language), dict(subject.request), subject.result
    labels = series_labels(_)
    series: dict[str, Any] = {name: values for name, values in result.items() if name in labels}
    imposed, response = (name for name in labels if name in series)
    loadings, steps = ("history", "sine", "protocol"), request.get("protocol", {}).get("steps", [])
    for loading in request.keys() & loadings:  # lists are shown by the loop and by a table of their own
        request[loading] = {name: value for name, value in request[loading].items() if not isinstance(value, list)}
    if "history_file" in result:
        read = {**result["history_file"], **({"dt_s": result["dt_s"]} if result["dt_s"] else {})}
        request["history"] = {name: value for name, value in request["history"].items() if name != "text"} | read
    energies = [cycle["energy_knm"] for cycle in result["cycles"]]
    inputs = listed(entries(request, result["defaults"], *loadings, *LAW_FIELDS), _)
    return {
        # The title of a field named `column` is that of a frame's member, which a file's column is not.
        "inputs": [("" if path == "history.column" else title, path, entry) for title, path, entry in inputs],
        "steps": steps,
        "samples": len(series[imposed]),
        "loop": plots.loop_plot(series[imposed], series[response], labels[imposed], labels[response]),
        "energy_plot": plots.energy_plot(np.array(energies, float), language) if energies else None,
        "unit": imposed.rpartition("_")[2],
        "total_knm": None if None in energies else math.fsum(each or 0 for each in energies),
        "cycles": [_without_round_off(cycle) for cycle in result["cycles"][:MOST_ROWS]],
    }


def _without_round_off(cycle: Cycle) -> Cycle:
    """An elastic cycle's energy is stored as something like -8e-16."""
    damping = cycle["equivalent_damping"]
    return {**cycle, "energy_knm": 0, "equivalent_damping": 0} if damping and abs(damping) < 1e-12 else cycle
