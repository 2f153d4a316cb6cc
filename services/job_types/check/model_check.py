"""The part of a check that reads its members from a model."""

from collections.abc import Callable

import orjson

from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message, verbatim
from rules.engine.result_types import Check, Judged, MemberResult
from rules.members import member_result
from rules.schedule_doubts import KIND
from rules.waivers import waiver_faults, waivers_in
from services.files.elements import Selection
from services.files.join import Joined, join
from services.files.models import nothing_found, read_model
from services.files.uploads import MEMBERS, MODEL, SCHEDULE
from services.foundations.canonical import canonical
from services.foundations.errors import Unreadable
from services.job_types.workspace import Workspace

DESIGN_DATA = "model.design_data"  # stands where a rule would, in a member that has no rules to check
NO_DATA = Message(
    "model.no_design_data",
    "The brace has no design data. It has neither a Kentei property set nor a row in a schedule.",
)


def read_braces(body: Json, workspace: Workspace) -> list[Joined]:
    from services.files.schedules import read_schedule

    settings, files = workspace.settings, workspace.files
    selection = Selection(body.get("name_contains"), body.get("id", ()))
    try:
        elements = read_model(files[MODEL], selection, settings)
    except Unreadable as error:
        raise InvalidInput([Fault(MODEL, verbatim(error.args[0]))]) from None
    if not elements:
        raise InvalidInput([Fault(MODEL, nothing_found(selection))])
    braces = join(elements, read_schedule(files[SCHEDULE], settings, partial=True) if SCHEDULE in body else [])
    members = [brace.member for brace in braces]
    subjects = {(member["kind"], member["mark"]) for member in members}
    refuse_any(waiver_faults(waivers_in(body), {*subjects, (KIND.name, None)}))
    files[MEMBERS] = canonical(members)
    return braces


def results_of(braces: list[Joined], checked: list[MemberResult]) -> list[MemberResult]:
    """It gives one for each brace. `checked` has the results of those with design data."""
    remaining = iter(checked)
    results = [next(remaining) if brace.has_data else _unchecked(brace.member) for brace in braces]
    for brace, result in zip(braces, results, strict=True):
        result["warnings"] = [*brace.warnings, *result["warnings"]]
    return results


def _unchecked(member: Json) -> MemberResult:
    check: Check = {
        "rule": DESIGN_DATA, "version": 1, "verdict": "not_checked", "demand": None, "capacity": None, "unit": "",
        "ratio": None, "reason": NO_DATA, "code": NO_DATA.code,
    }  # fmt: skip
    judged: Judged = {
        "verdict": "incomplete", "waived": 0, "governing": None, "ratio": None, "quantities": {}, "defaults": {},
        "warnings": [], "checks": [check],
    }  # fmt: skip
    return {**member_result(member, judged), "reason": NO_DATA, "code": NO_DATA.code}


def with_members(request: Json, file: Callable[[str], bytes]) -> Json:
    """A finished job's request, with the members that were read from its model if it has one."""
    return request | {"members": orjson.loads(file(MEMBERS))} if MODEL in request else request
