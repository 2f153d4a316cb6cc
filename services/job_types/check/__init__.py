"""A check: members on the demands that they state."""

from typing import Any, cast

from api_spec.base import load
from api_spec.checks import CheckRequest, CheckResult, ModelRequest
from rules import schedule_doubts
from rules.design.hints import hints_for
from rules.engine import Rule
from rules.engine.json_types import Json
from rules.engine.result_types import MemberResult
from rules.members import check_members
from rules.repeated_marks import warn_of_two_designs
from rules.waivers import Waivers
from services.files.uploads import MODEL, SCHEDULE
from services.job_types.base import QUICK_JOBS, JobType, common_result, limit_length
from services.job_types.basis import Basis, had_its_kind
from services.job_types.check import model_check
from services.job_types.check.uploads import request_of
from services.job_types.schedule_notes import with_schedule_notes
from services.job_types.workspace import Workspace

_AT_ONCE = 5000  # members between two looks at whether to stop
_SHARE_BEFORE_HINTS = 0.2  # of the progress
_SCHEMA = CheckRequest()


def validate(body: Any, workspace: Workspace) -> None:
    limit_length(body, "members", workspace.settings, "max_members")
    load(ModelRequest() if MODEL in workspace.files else _SCHEMA, body)


def compute(body: Json, workspace: Workspace) -> CheckResult:
    if MODEL in body:
        braces = model_check.read_braces(body, workspace)
        checked = _check([brace.member for brace in braces if brace.has_data], body, workspace)
        results = model_check.results_of(braces, checked)
    else:
        results = _check(body["members"], body, workspace)
    return with_schedule_notes(cast(CheckResult, common_result(results)), body)


def _check(members: list[Json], body: Json, workspace: Workspace) -> list[MemberResult]:
    results: list[MemberResult] = []
    waivers, share = Waivers.of(body), _SHARE_BEFORE_HINTS if body.get("hints") else 1
    for start in range(0, len(members), _AT_ONCE):
        workspace.progress(share * start / len(members))
        results += check_members(members[start : start + _AT_ONCE], waivers)
    warn_of_two_designs(results, members, from_model=MODEL in body)
    if body.get("hints"):
        hints = hints_for(members, results, waivers, lambda done: workspace.progress(share + (1 - share) * done))
        return [{**result, **addition} for result, addition in zip(results, hints, strict=True)]
    return results


def is_judged_by(rule: type[Rule], basis: Basis) -> bool:
    """Release 0.1.0 took no notes on a schedule, so any of its schedules may have something that they would show."""
    unexamined = SCHEDULE in basis["uploads"] and not basis["lists_every_rule"]
    return had_its_kind(rule, basis) or (unexamined and rule.id.startswith(f"{schedule_doubts.KIND.name}."))


CHECK = JobType(
    name="check",
    route="/v1/checks",
    summary="Check members",
    queue=QUICK_JOBS,
    requests=[CheckRequest],
    results=[CheckResult],
    validate=validate,
    compute=compute,
    request_of_files=request_of,
    enters_register=True,
    is_judged_by=is_judged_by,
)
