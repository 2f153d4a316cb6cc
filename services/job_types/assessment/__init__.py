"""An assessment: members and drifts, judged on the results of another program."""

from collections.abc import Collection
from itertools import chain, islice
from typing import Any, cast

from api_spec.assessments import (
    AssessedCase,
    AssessmentRequest,
    AssessmentResult,
    BuildingCheck,
    ModelAssessment,
    subjects_of,
)
from api_spec.base import load
from api_spec.schedules import ResultFromSchedule
from rules import building
from rules.assessment import KIND
from rules.assessment.storeys import check_drifts
from rules.engine import Rule
from rules.engine.faults import MOST_FAULTS, refuse_any
from rules.engine.json_types import Json
from rules.engine.result_types import Judged, notice
from rules.engine.verdicts import with_checks
from rules.registry import coverage
from rules.repeated_marks import warn_of_two_designs
from rules.waivers import Waivers, waiver_faults, waivers_in
from services.files.uploads import LOOPS, MODEL, Uploads
from services.foundations.canonical import sha256
from services.foundations.settings import Settings
from services.job_types.analysis.scope import is_judged_by
from services.job_types.assessment.cases import import_results, without_time_step
from services.job_types.assessment.conditions import conditions
from services.job_types.assessment.judging import Judging
from services.job_types.assessment.loops import packed_loops
from services.job_types.assessment.members import Roster, repeats_in
from services.job_types.assessment.plan import Plan
from services.job_types.assessment.uploads import file_faults, unnamed_files, with_members_of_files
from services.job_types.base import LONG_JOBS, JobType, common_result, limit_length
from services.job_types.basis import Basis
from services.job_types.check import model_check
from services.job_types.schedule_notes import with_schedule_notes
from services.job_types.workspace import Workspace

_READING = 0.4  # of the progress


def validate(body: Any, workspace: Workspace) -> None:
    _validate(body, workspace.files, workspace.settings)


def request_of(options: Json, uploads: Uploads, settings: Settings) -> Json:
    request = with_members_of_files(options, uploads, settings)
    _validate(request, uploads, settings)
    refuse_any(islice(unnamed_files(request, uploads), MOST_FAULTS))
    return request


def _validate(body: Any, files: Collection[str], settings: Settings) -> None:
    """Files of results and models are left for the worker to read."""
    limit_length(body, "members", settings, "max_members")
    limit_length(body, "cases", settings, "max_import_cases")
    limit_length(body, "elements", settings, "max_import_elements")
    load(ModelAssessment() if MODEL in files else AssessmentRequest(), body)
    roster = Roster(body.get("members", ()))
    faults = chain(roster.repeats(), repeats_in(body), without_time_step(body), file_faults(body, files))
    refuse_any(islice(faults, MOST_FAULTS))
    if MODEL not in files:
        Plan(body, roster, import_results(body | {"results": []}, {}, settings, lambda _: None))


def compute(body: Json, workspace: Workspace) -> AssessmentResult:
    waivers, files, progress = Waivers.of(body), workspace.files, workspace.progress
    braces = model_check.read_braces(body | {"waivers": []}, workspace) if MODEL in body else None
    members = [brace.member for brace in braces] if braces else body["members"]
    refuse_any(waiver_faults(waivers_in(body), subjects_of(members)))
    imported = import_results(body, files, workspace.settings, lambda done: progress(_READING * done))
    plan = Plan(body, Roster(members), imported)

    judging = Judging(plan, waivers)
    judging.run(lambda done: progress(_READING + (1 - _READING) * done))
    results, elements = judging.members(), judging.elements()
    warn_of_two_designs(results, members, from_model=MODEL in body)
    whole = with_checks(_building(plan, waivers), judging.checks())
    files.write(LOOPS, packed_loops(judging, elements))

    common = common_result(model_check.results_of(braces, results) if braces else results, KIND.name, whole)
    common["rule_versions"] |= coverage({building.KIND.name})["rule_versions"]
    skipped = imported.results.skipped
    names = dict.fromkeys(entry["file"] for entry in body.get("results", ()))
    result = AssessmentResult(
        **cast(ResultFromSchedule, common),
        checks=cast(list[BuildingCheck], whole["checks"]),
        warnings=[*whole["warnings"], *(notice(each.reason, "assessment.case_skipped") for each in skipped)],
        defaults=whole["defaults"],
        elements=elements,
        storeys=plan.storeys,
        cases=_cases(plan),
        unmapped=plan.unmapped,
        files=[{"file": name, "sha256": sha256(files[name])} for name in names],
        skipped=[{"file": each.file, "case": each.case} for each in skipped],
    )
    return with_schedule_notes(result, body)


def _building(plan: Plan, waivers: Waivers) -> Judged:
    storeys = enumerate(plan.request.get("storeys", ()))
    heights = {f"storeys[{index}].height_mm": each["height_mm"] for index, each in storeys if "height_mm" in each}
    return check_drifts(plan.drifts, plan.request.get("limits", {}), heights, waivers)


def _cases(plan: Plan) -> list[AssessedCase]:
    cases = {case.name: AssessedCase(name=case.name, peak_drift_rad={}, residual_drift_rad={}) for case in plan.cases}
    for drift in plan.drifts:
        cases[drift.case]["peak_drift_rad"][drift.storey] = drift.peak_rad
        if drift.residual_rad is not None:
            cases[drift.case]["residual_drift_rad"][drift.storey] = drift.residual_rad
    return list(cases.values())


def _is_judged_by(rule: type[Rule], basis: Basis) -> bool:
    """An assessment has the building's rules, but no further runs that confirm a pass."""
    return is_judged_by(rule, {**basis, "passed": False})


ASSESSMENT = JobType(
    name="assessment",
    route="/v1/assessments",
    summary="Check members against the results of another program",
    queue=LONG_JOBS,
    requests=[AssessmentRequest],
    stored_requests=[ModelAssessment],
    results=[AssessmentResult],
    validate=validate,
    compute=compute,
    conditions=conditions,
    request_of_files=request_of,
    takes_results=True,
    enters_register=True,
    is_judged_by=_is_judged_by,
)
