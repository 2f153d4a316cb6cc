"""An analysis: a building shaken by ground motions, and checked on its response."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from api_spec.analyses import AnalysisRequest, AnalysisResult
from api_spec.base import defaults_applied, load
from calc.dynamics.models import Clock
from calc.dynamics.response import Histories
from rules.building import frame, shear_model
from rules.building.checks import SETTLING_PERIODS
from rules.building.elements import Element, Members
from rules.building.placements import case_of, check_placed, observe
from rules.building.runs import breakdown, check_building, describe_run, settled
from rules.engine.cases import Case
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
    model: Json
    members: Members
    placed: list[Element]  # those that name a member
    structure: "Structure"
    clock: Clock


def plan(body: Any) -> Plan:
    from calc.dynamics.structure import Unstable, assemble  # SciPy is slow to import

    request = load(_SCHEMA, body)
    name, form = ("frame", frame) if "frame" in request else ("shear_model", shear_model)
    model, members = request[name], Members(request.get("members", ()))
    refuse_any(members.repeats())
    refuse_any(form.faults(model, members))
    try:
        structure = assemble(form.model_of(model, members))
    except Unstable:
        raise InvalidInput([Fault(name, "is unstable: its elastic stiffness is not positive definite")]) from None
    request.setdefault("free_vibration_s", max(FREE_VIBRATION_S, SETTLING_PERIODS * float(structure.periods_s[0])))
    placed = [element for element in form.elements(model) if "member" in element.fields]
    return Plan(request, model, members, placed, structure, Clock(request["time_step_s"], request["free_vibration_s"]))


def validate(body: Any, workspace: Workspace) -> None:
    limit_length(body, "motions", workspace.settings, "max_motions")
    limit_length(body, "members", workspace.settings, "max_members")
    planned = plan(body)
    refuse_any(motion_faults(planned.request["motions"], planned.clock, workspace))


def compute(body: Json, workspace: Workspace) -> Json:
    from calc.dynamics.run import shake  # Numba is slow to import

    planned = plan(body)
    request, structure, clock = planned.request, planned.structure, planned.clock
    periods_s = [float(period) for period in structure.periods_s]
    has_settled, waivers = settled(clock, periods_s[0]), Waivers.of(body)

    def run(index: int, progress: Progress) -> tuple[Json, list[Case]]:
        motion, described = ground_motion(index, request["motions"][index], workspace)
        response = shake(structure, motion, clock, progress)
        workspace.files[history_name(index)] = _packed(response.histories, planned)
        described |= describe_run(response)
        return described, [
            case_of(
                {"run": index, "storey": element.storey + 1, "placement": element.path},
                observe(element, planned.members, response, structure.heights_mm[element.storey], has_settled),
                breakdown(index, described),
            )
            for element in planned.placed
        ]

    outcomes = in_parallel(run, len(request["motions"]), workspace.progress)
    runs, cases = [described for described, _ in outcomes], dict[str, list[Case]]()
    for _, seen in outcomes:
        for element, case in zip(planned.placed, seen, strict=True):
            cases.setdefault(element.fields["member"], []).append(case)
    building = check_building(planned.model, request.get("limits", {}), clock, periods_s[0], runs, waivers)
    members = check_placed(planned.members.all, cases, waivers)
    summary = summarise(members)
    summary["waived"] += building["waived"]
    return {
        "verdict": worst(judged["verdict"] for judged in (building, *members)),
        "summary": summary,
        "periods_s": periods_s,
        "first_period_s": periods_s[0],
        "time_step_s": clock.time_step_s,
        "free_vibration_s": clock.free_vibration_s,
        "defaults": dict(defaults_applied(body, request)) | building["defaults"],
        "warnings": building["warnings"],
        "runs": runs,
        "checks": building["checks"],
        "members": members,
    }


def _packed(histories: Histories, planned: Plan) -> bytes:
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
    if traced := {
        e.path: histories.members[e.storey, e.slot] for e in planned.placed if (e.storey, e.slot) in histories.members
    }:
        for name, series in zip(
            ("member_displacement_mm", "member_force_kn"), zip(*traced.values(), strict=True), strict=True
        ):
            tables[name] = Table(list(traced), np.column_stack(series))
    return pack_histories(histories.step_s, tables)


ANALYSIS = JobType(
    "analysis", "/v1/analyses", "Shake a building", "analyses", AnalysisRequest, AnalysisResult, validate, compute
)
