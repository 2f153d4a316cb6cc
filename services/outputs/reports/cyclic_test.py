"""The loading, the loops and the cycles of a cyclic test."""

import math
from typing import Any

from rules.engine.json_types import Json
from services.foundations.language import translator
from services.outputs.reports import plots
from services.outputs.reports.input_tables import entries, listed
from services.outputs.reports.subject import Subject

MOST_ROWS = 200


def cyclic_test_section(subject: Subject, language: str) -> dict[str, Any]:
    _, request, result = translator(language), dict(subject.request), subject.result
    labels = {
        "displacement_mm": _("Displacement (mm)"),
        "rotation_rad": _("Rotation (rad)"),
        "drift_rad": _("Storey drift (rad)"),
        "force_kn": _("Force (kN)"),
        "moment_knm": _("Moment (kNm)"),
    }
    imposed, response = (name for name in labels if name in result)
    forms, steps = ("history", "sine", "protocol"), request.get("protocol", {}).get("steps", [])
    for form in request.keys() & forms:  # lists are shown by the loop and by a table of their own
        request[form] = {name: value for name, value in request[form].items() if not isinstance(value, list)}
    energies = [cycle["energy_knm"] for cycle in result["cycles"]]
    return {
        "inputs": listed(entries(request, result["defaults"], *forms, "hardening_ratio"), _),
        "steps": steps,
        "samples": len(result[imposed]),
        "loop": plots.loop_plot(result[imposed], result[response], labels[imposed], labels[response]),
        "energy_plot": plots.energy_plot(energies, language) if energies else None,
        "unit": imposed.rpartition("_")[2],
        "total_knm": None if None in energies else math.fsum(energies),
        "cycles": [_without_round_off(cycle) for cycle in result["cycles"][:MOST_ROWS]],
    }


def _without_round_off(cycle: Json) -> Json:
    """An elastic cycle's energy is stored as something like -8e-16."""
    damping = cycle["equivalent_damping"]
    return cycle | {"energy_knm": 0, "equivalent_damping": 0} if damping and abs(damping) < 1e-12 else cycle
