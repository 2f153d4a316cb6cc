"""What the store's index holds about a job that is done. Storing a result and verifying it both go by this."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import orjson

from rules.engine import Role
from rules.engine.json_types import Json
from rules.engine.result_types import Check, MemberResult, Result
from rules.engine.values import LONGEST_NAME
from rules.engine.verdicts import severity
from rules.registry import all_rules
from services.foundations.store.register import Entry
from services.job_types.basis import basis_of, own_checks
from services.job_types.check.model_check import with_members
from services.job_types.registry import JOB_TYPES


class Index(NamedTuple):
    basis: bytes
    entries: list[Entry]


def index_of(
    type_name: str, request: Json, uploads: Collection[str], file: Callable[[str], bytes], result: Result
) -> Index:
    basis = basis_of(type_name, with_members(request, file), uploads, result)
    return Index(orjson.dumps(basis, option=orjson.OPT_SORT_KEYS), entries_of(type_name, result))


def entries_of(type_name: str, result: Result, *, unknown_role: Role = Role.SCOPE) -> list[Entry]:
    """Gives the worst member of each mark, in the order of the marks."""
    own = list(own_checks(result))
    blocking = next((check["rule"] for check in own if withholds_a_pass(check, unknown_role)), None)
    waived = sum(check["verdict"] == "waived" for check in own)
    by_mark: dict[str, list[MemberResult]] = {}
    for member in result["members"]:
        # A model may give any name to a brace that has no design data.
        by_mark.setdefault(member["mark"][:LONGEST_NAME].replace("\0", "\ufffd"), []).append(member)
    entries = []
    for mark, members in sorted(by_mark.items()):
        worst = max(members, key=severity) if len(members) > 1 else members[0]
        withheld_by = blocking if worst["verdict"] == "pass" else None
        verdict = "incomplete" if withheld_by else worst["verdict"]
        entries.append(
            Entry(
                mark,
                worst["kind"],
                verdict if JOB_TYPES[type_name].enters_register else None,
                worst["ratio"],
                worst["governing"],
                waived + sum(member["waived"] for member in members),
                withheld_by,
            )
        )
    return entries


def withholds_a_pass(check: Check, unknown_role: Role = Role.SCOPE) -> bool:
    """The members' demands cannot be trusted if the job is out of scope, or if the building that gave them fails."""
    if check.get("advisory"):
        return False
    role = all_rules()[check["rule"]].role if check["rule"] in all_rules() else unknown_role
    return check["verdict"] == "fail" or (check["verdict"] == "not_checked" and role is Role.SCOPE)
