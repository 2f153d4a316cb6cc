"""An analysis: a building shaken by ground motions, and checked on its response."""

from typing import Any

from api_spec.analyses import AnalysisRequest, AnalysisResult
from api_spec.base import defaults_applied
from rules.building import KIND, listings
from rules.building.figures import figures_of
from rules.building.frame_checks import with_frame_checks
from rules.building.further_runs import Repeats, of_repeats
from rules.building.placements import check_placed
from rules.building.runs import check_building
from rules.engine.faults import refuse_any
from rules.engine.json_types import Json
from rules.engine.result_types import Judged
from rules.registry import in_use
from rules.waivers import Waivers
from services.job_types.analysis.conditions import conditions
from services.job_types.analysis.histories import keep_only_governing
from services.job_types.analysis.motions import motion_faults
from services.job_types.analysis.plan import plan
from services.job_types.analysis.runs import Runner
from services.job_types.analysis.scope import is_judged_by
from services.job_types.base import LONG_JOBS, JobType, common_result, limit_length
from services.job_types.workspace import Workspace


def validate(body: Any, workspace: Workspace) -> None:
    limit_length(body, "motions", workspace.settings, "max_motions")
    limit_length(body, "members", workspace.settings, "max_members")
    planned = plan(body)
    refuse_any(motion_faults(planned.request["motions"], planned.clock, workspace))


def compute(body: Json, workspace: Workspace) -> AnalysisResult:
    planned, waivers = plan(body), Waivers.of(body)
    request, model, clock, period_s = planned.request, planned.model, planned.clock, planned.first_period_s
    defaults = dict(defaults_applied(body, request))
    figures = figures_of(planned.built, period_s, planned.structure.first_mode_damping_ratio)
    runner = Runner(planned, workspace, waivers)
    runs = runner.requested()
    described, of_frame = [run.described for run in runs], [run.frame for run in runs if run.frame]
    hardened = {path for run in of_frame for path in run.hardened}
    entries = [
        *listings.of_model(planned.name, model, figures, period_s),
        *listings.of_elements(model, planned.elements, period_s),
        *listings.of_braces(model, planned.diagonals_mm, planned.members, defaults),
        *listings.of_overstrength(planned.elements, hardened, planned.members, defaults),
        *listings.of_motions([run["ground"] for run in described]),
    ]

    def check(listed: list[listings.Entry]) -> Judged:
        limits = request.get("limits", {})
        judged = check_building(model, limits, clock, period_s, described, waivers, listings.listings(listed))
        waived = waivers.of_mark(in_use(KIND), model.get("mark"))
        return with_frame_checks(judged, of_frame, waived) if of_frame else judged

    building = check(entries)
    members = check_placed(planned.members, planned.placed, [run.placed for run in runs], waivers)

    repeats = [Repeats(trial) for trial in runner.trials(planned, runs)]
    if all(judged["verdict"] == "pass" for judged in (building, *members)):
        runner.confirm(repeats)
        building = check([*entries, *of_repeats(repeats)])
    if planned.keep_histories == "governing":
        keep_only_governing(workspace.files, len(runs), [building, *members])

    return {
        **common_result(members, KIND.name, building),
        "periods_s": planned.structure.periods_s.tolist(),
        "first_period_s": period_s,
        **figures,
        "time_step_s": clock.time_step_s,
        "free_vibration_s": clock.free_vibration_s,
        "defaults": defaults | building["defaults"],
        "warnings": building["warnings"],
        "runs": [{**run, **repeated.described()} for run, repeated in zip(described, repeats, strict=True)],
        "columns": planned.frame_members.envelope(of_frame) if planned.frame_members else [],
        "checks": building["checks"],
    }


ANALYSIS = JobType(
    name="analysis",
    route="/v1/analyses",
    summary="Run a time-history analysis of a building",
    queue=LONG_JOBS,
    requests=[AnalysisRequest],
    results=[AnalysisResult],
    validate=validate,
    compute=compute,
    conditions=conditions,
    keeps_histories=True,
    enters_register=True,
    is_judged_by=is_judged_by,
)
