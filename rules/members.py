"""Validates and checks a list of members of any kinds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from rules.engine import Kind
from rules.engine.batch import Batch
from rules.engine.faults import MOST_FAULTS, Fault, join_path
from rules.engine.json_types import Json
from rules.engine.limits import limit_faults
from rules.engine.messages import Message
from rules.engine.result_types import (
    Judged,
    MemberResult,
    Summary,
)
from rules.engine.results import member_results
from rules.engine.values import choice_fault, not_an_object
from rules.registry import kinds
from rules.waivers import NO_WAIVERS, Waivers


def member_faults(members: Sequence[Any]) -> list[tuple[int, Fault]]:
    """What is wrong with each member, by its position, with paths that start inside the member."""
    found: list[tuple[int, Fault]] = []
    well_formed: dict[int, Json] = {}
    faults: list[Fault] = []
    for index, member in enumerate(members):
        known = len(faults)
        _find_field_faults(member, faults)
        if len(faults) == known:
            well_formed[index] = member
        found += [(index, fault) for fault in faults[known:]]
        if len(found) >= MOST_FAULTS:
            return found[:MOST_FAULTS]
    for kind, positions, batch in batches(well_formed):
        for index, fault in limit_faults(kind, batch):
            if len(found) < MOST_FAULTS:
                found.append((positions[index], fault))
    return sorted(found, key=lambda item: item[0])


def faults_under(path: str, members: Sequence[Any]) -> list[Fault]:
    return [Fault(join_path(f"{path}[{i}]", inner), text) for i, (inner, text) in member_faults(members)]


def _find_field_faults(member: Any, faults: list[Fault]) -> None:
    if not isinstance(member, dict):
        faults.append(Fault("", not_an_object(member)))
    elif "kind" not in member:
        faults.append(Fault("kind", Message("required_choice", "is required: one of {options}", options=list(kinds()))))
    elif message := choice_fault(member["kind"], kinds()):
        faults.append(Fault("kind", message))
    else:
        kinds()[member["kind"]].layout.find_faults(member, "", faults)


def batches(members: Mapping[int, Json]) -> Iterator[tuple[Kind, list[int], Batch]]:
    by_kind: dict[str, list[int]] = {}
    for position, member in members.items():
        by_kind.setdefault(member["kind"], []).append(position)
    for name, positions in by_kind.items():
        kind = kinds()[name]
        for indices, batch in kind.batches([members[position] for position in positions]):
            yield kind, [positions[index] for index in indices], batch


def check_members(members: Sequence[Json], waivers: Waivers = NO_WAIVERS) -> list[MemberResult]:
    """The results of valid members, in their order."""
    results: dict[int, MemberResult] = {}
    for kind, positions, batch in batches(dict(enumerate(members))):
        reasons = waivers.reasons(kind, [members[position]["mark"] for position in positions])
        for position, result in zip(positions, member_results(kind, batch, reasons), strict=True):
            results[position] = member_result(members[position], result)
    return [results[position] for position in range(len(members))]


def member_result(member: Json, judged: Judged) -> MemberResult:
    """What the rules say about a member, with its labels."""
    labels = {key: member[key] for key in ("kind", "mark", "external_id") if key in member}
    return cast(MemberResult, {**labels, **judged})


def summarise(results: Sequence[Judged]) -> Summary:
    summary: Summary = {"members": len(results), "pass": 0, "incomplete": 0, "fail": 0, "waived": 0}
    for result in results:
        summary[result["verdict"]] += 1
        summary["waived"] += result["waived"]
    return summary
