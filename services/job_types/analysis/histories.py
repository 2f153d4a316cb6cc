"""The histories that an analysis stores for each run."""

from collections.abc import Iterable

import numpy as np

from calc.dynamics.response import Histories
from rules.building.elements import history_column
from rules.engine.result_types import Judged
from services.files.histories import Table, history_name, pack_histories
from services.job_types.analysis.plan import Plan
from services.job_types.workspace import Spool


def packed(histories: Histories, planned: Plan) -> list[memoryview]:
    structure = planned.structure
    storeys = [f"storey_{number + 1}" for number in range(len(structure.heights_mm))]
    roof = np.einsum("ts,s->t", histories.drift_rad, np.asarray(structure.heights_mm, np.float32))
    tables = {
        "ground_acceleration_m_per_s2": Table(["ground"], histories.ground_acceleration_m_per_s2),
        "roof_displacement_mm": Table(["roof"], roof),
        "drift_rad": Table(storeys, histories.drift_rad),
        "shear_kn": Table(storeys, histories.shear_kn),
        "absolute_acceleration_m_per_s2": Table(storeys, histories.absolute_acceleration_m_per_s2),
    }
    slots = {history_column(element.place_in(0)): element.trace_slot for element in planned.placed}
    if traced := {path: histories.members[slot] for path, slot in slots.items() if slot in histories.members}:
        displacements, forces = zip(*traced.values(), strict=True)
        tables["member_displacement_mm"] = Table(list(traced), np.column_stack(displacements))
        tables["member_force_kn"] = Table(list(traced), np.column_stack(forces))
    return pack_histories(histories.step_s, tables)


def keep_only_governing(files: Spool, runs: int, judged: Iterable[Judged]) -> None:
    """A run governs if it is the worst for some rule, of the building or of a member."""
    governing = {check["run"] for each in judged for check in each["checks"] if "run" in check}
    for run in set(range(runs)) - governing:
        del files[history_name(run)]
