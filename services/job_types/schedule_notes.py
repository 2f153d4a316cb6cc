"""Judges what was noticed in a job's schedule.

A type of job that takes a schedule adds `read_with_notes(...).notes` to its request, and passes its result through
`with_schedule_notes`. The notes are part of the stored input, so its hash covers them and a replay has them.
"""

from typing import TypeVar, cast

from api_spec.schedules import CAUSES, NOTES, LeftOut, ResultFromSchedule
from rules.engine.cases import Case, check_cases
from rules.engine.json_types import Json
from rules.engine.result_types import Check
from rules.engine.verdicts import worst
from rules.registry import coverage, in_use
from rules.schedule_doubts import KIND, skipped_members, stale_formulas
from rules.waivers import Waivers

R = TypeVar("R", bound=ResultFromSchedule)


def with_schedule_notes(result: R, request: Json) -> R:
    """Add what was left out of the request's schedule, and the verdict of the rules on it."""
    if (notes := request.get(NOTES)) is None:
        return result
    kind = in_use(KIND)
    listed = {
        term: {each["place"]: each["count"] for each in notes[term.name]} for term in (stale_formulas, skipped_members)
    }
    judged = check_cases(kind, {}, [Case({}, {})], Waivers.of(request).reasons(kind, [None]), listed)
    if judged["checks"]:
        result["verdict"] = worst([result["verdict"], "pass" if _all_waived(judged["checks"]) else "incomplete"])
    result["summary"]["waived"] += judged["waived"]
    result["rule_versions"] = result["rule_versions"] | coverage({kind.name})["rule_versions"]
    result["schedule"] = {
        "checks": judged["checks"],
        "left_out": [_left_out(**part) for part in notes["left_out"]],
        "left_out_count": notes["left_out_count"],
    }
    return result


def _all_waived(checks: list[Check]) -> bool:
    return all(check["verdict"] == "waived" for check in checks)


def _left_out(cause: str, **place: object) -> LeftOut:
    return cast(LeftOut, {**place, "message": CAUSES[cause], **CAUSES[cause].coded()})
