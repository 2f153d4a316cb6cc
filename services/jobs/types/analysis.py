"""An analysis: a building shaken by ground motions, and checked on its response."""

from typing import Any

from api_spec.analyses import AnalysisRequest, AnalysisResult
from api_spec.base import defaults_applied
from api_spec.words import TypeName
from rules.building.placements import case_of, check_placed, observe
from rules.building.runs import breakdown, check_building, describe_run, settled
from rules.engine.cases import Case
from rules.engine.results import Json
from rules.engine.values import refuse_any
from rules.engine.verdicts import worst
from rules.members import summarise
from rules.waivers import Waivers
from services.files.histories import history_name
from services.jobs.parallel import in_parallel
from services.jobs.types.analysis_histories import packed
from services.jobs.types.analysis_plan import plan
from services.jobs.types.base import JobType, limit_length
from services.jobs.types.motions import ground_motion, motion_faults
from services.jobs.workspace import Progress, Workspace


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
        response = shake(structure, motion, clock, progress, runs=len(request["motions"]))
        workspace.files[history_name(index)] = packed(response.histories, planned)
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


ANALYSIS = JobType(
    name=TypeName.ANALYSIS,
    route="/v1/analyses",
    summary="Shake a building",
    queue="analyses",
    requests=[AnalysisRequest],
    results=[AnalysisResult],
    validate=validate,
    compute=compute,
)
