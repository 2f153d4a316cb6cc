"""An analysis: a building shaken by ground motions, and checked on its response."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from api_spec.analyses import AnalysisRequest, AnalysisResult
from api_spec.base import defaults_applied, load
from calc.dynamics.models import Clock
from calc.dynamics.response import Histories
from rules.building.checks import SETTLING_PERIODS
from rules.building.frame import frame_faults, frame_of
from rules.building.runs import check_building, describe_run
from rules.engine.results import Json
from rules.engine.values import Fault, InvalidInput, refuse_any
from rules.engine.verdicts import worst
from rules.members import summarise
from rules.waivers import Waivers
from services.jobs.histories import Table, history_name, pack_histories
from services.jobs.parallel import in_parallel
from services.jobs.types.base import JobType, limit_length
from services.jobs.types.motions import ground_motion, motion_faults
from services.jobs.workspace import Progress, Workspace

if TYPE_CHECKING:
    from calc.dynamics.structure import Structure

FREE_VIBRATION_S = 20.0
_SCHEMA = AnalysisRequest()


@dataclass(frozen=True)
class Plan:
    request: Json  # with its defaults
    structure: "Structure"
    clock: Clock


def plan(body: Any) -> Plan:
    from calc.dynamics.structure import Unstable, assemble  # SciPy is slow to import

    request = load(_SCHEMA, body)
    refuse_any(frame_faults(request["frame"]))
    try:
        structure = assemble(frame_of(request["frame"]))
    except Unstable:
        raise InvalidInput([Fault("frame", "is unstable: its elastic stiffness is not positive definite")]) from None
    request.setdefault("free_vibration_s", max(FREE_VIBRATION_S, SETTLING_PERIODS * float(structure.periods_s[0])))
    return Plan(request, structure, Clock(request["time_step_s"], request["free_vibration_s"]))


def validate(body: Any, workspace: Workspace) -> None:
    limit_length(body, "motions", workspace.settings, "max_motions")
    planned = plan(body)
    refuse_any(motion_faults(planned.request["motions"], planned.clock, workspace))


def compute(body: Json, workspace: Workspace) -> Json:
    from calc.dynamics.run import shake  # Numba is slow to import

    planned = plan(body)
    request, structure, clock = planned.request, planned.structure, planned.clock

    def run(index: int, progress: Progress) -> Json:
        motion, described = ground_motion(index, request["motions"][index], workspace)
        response = shake(structure, motion, clock, progress)
        workspace.files[history_name(index)] = _packed(response.histories, structure)
        return described | describe_run(response)

    runs = in_parallel(run, len(request["motions"]), workspace.progress)
    periods_s = [float(period) for period in structure.periods_s]
    building = check_building(request["frame"], request.get("limits", {}), clock, periods_s[0], runs, Waivers.of(body))
    summary = summarise([])
    summary["waived"] += building["waived"]
    return {
        "verdict": worst([building["verdict"]]),
        "summary": summary,
        "periods_s": periods_s,
        "first_period_s": periods_s[0],
        "time_step_s": clock.time_step_s,
        "free_vibration_s": clock.free_vibration_s,
        "defaults": dict(defaults_applied(body, request)) | building["defaults"],
        "warnings": building["warnings"],
        "runs": runs,
        "checks": building["checks"],
        "members": [],
    }


def _packed(histories: Histories, structure: "Structure") -> bytes:
    storeys = [f"storey_{number + 1}" for number in range(len(structure.heights_mm))]
    roof = np.einsum("ts,s->t", histories.drift_rad, np.asarray(structure.heights_mm, np.float32))
    tables = {
        "ground_acceleration_m_per_s2": Table(["ground"], histories.ground_acceleration_m_per_s2),
        "roof_displacement_mm": Table(["roof"], roof),
        "drift_rad": Table(storeys, histories.drift_rad),
        "shear_kn": Table(storeys, histories.shear_kn),
        "absolute_acceleration_m_per_s2": Table(storeys, histories.absolute_acceleration_m_per_s2),
    }
    return pack_histories(histories.step_s, tables)


ANALYSIS = JobType(
    "analysis", "/v1/analyses", "Shake a building", "analyses", AnalysisRequest, AnalysisResult, validate, compute
)
