"""What a result rests on: its rules, and enough about the job to tell whether a later rule would apply to it.

A basis is stored once for all the jobs that share it, and verification works it out again. So a change here needs
a migration.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, TypedDict

import orjson

from rules.engine import Rule
from rules.engine.json_types import Json
from rules.engine.result_types import Check, Result
from services.files.uploads import ROLES

MOST_SHAPES = 20  # of one kind. With more, none is kept, and every new rule of the kind is taken to apply
_NAMES = ("mark", "external_id")
_NUMBERS = (float, int)


class Basis(TypedDict):
    type: str
    passed: bool
    parts: list[str]  # the fields at the top of the request
    uploads: list[str]  # `schedule` and `model`, if they came as files
    versions: dict[str, int]
    lists_every_rule: bool  # release 0.1.0 gave only the versions of the checks that it listed
    applied: list[str]  # the rules that have a check which applies
    measured: list[str]  # the kinds whose demands a run or a test measured
    shapes: dict[str, list[Json]]  # by kind: the different members, with 1 for each number


def own_checks(part: Mapping[str, Any]) -> Iterator[Check]:
    """Finds the checks on the job as a whole, in whichever part of its result they stand, so that none is missed."""
    if isinstance(checks := part.get("checks"), list):
        yield from checks
    for name in sorted(part):
        if isinstance(part[name], dict):
            yield from own_checks(part[name])


def basis_of(type_name: str, request: Json, uploads: Collection[str], result: Result) -> Basis:
    """The request holds the members that were read from its model, if it has one."""
    listed = {
        (check["rule"], check["version"], check["verdict"] != "not_applicable", "observed" in check)
        for checks in (own_checks(result), *(member["checks"] for member in result["members"]))
        for check in checks
    }
    return {
        "type": type_name,
        "passed": result["verdict"] == "pass",
        "parts": sorted(request.keys() - {"project", "title", "labels"}),
        "uploads": sorted(role for role in ROLES if role in uploads),
        "versions": {rule: version for rule, version, _, _ in listed} | result.get("rule_versions", {}),
        "lists_every_rule": "rule_versions" in result,
        "applied": sorted({rule for rule, _, applies, _ in listed if applies}),
        "measured": sorted({rule.partition(".")[0] for rule, _, _, measured in listed if measured}),
        "shapes": _shapes({member["kind"] for member in result["members"]}, request.get("members", ())),
    }


def _shapes(kinds: Iterable[str], members: Iterable[Json]) -> dict[str, list[Json]]:
    found: dict[str, set[bytes]] = {kind: set() for kind in kinds}
    for member in members:
        if (shapes := found.get(member["kind"])) is not None and len(shapes) <= MOST_SHAPES:
            shape = _shape(member)
            for name in _NAMES:
                shape.pop(name, None)
            shapes.add(orjson.dumps(shape, option=orjson.OPT_SORT_KEYS))
    return {
        kind: [*map(orjson.loads, sorted(each))] if len(each) <= MOST_SHAPES else [] for kind, each in found.items()
    }


def _shape(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: 1 if type(each) in _NUMBERS else _shape(each) for name, each in value.items()}
    if isinstance(value, list):
        return [*map(_shape, value)]
    return 1 if type(value) in _NUMBERS else value


def had_its_kind(rule: type[Rule], basis: Basis) -> bool:
    """Whether the job was judged by rules of this rule's kind."""
    return any(each.partition(".")[0] == rule.id.partition(".")[0] for each in basis["versions"])
