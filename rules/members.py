"""Validates and checks a list of members of any kinds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rules.engine import Kind
from rules.engine.batch import Batch
from rules.engine.faults import MOST_FAULTS, Fault, join_path
from rules.engine.json_types import Json
from rules.engine.limits import limit_faults
from rules.engine.quoting import shown
from rules.engine.results import member_results
from rules.engine.values import choice_fault
from rules.engine.verdicts import Verdict, word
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
        faults.append(Fault("", f"must be an object, not {shown(member)}"))
    elif "kind" not in member:
        faults.append(Fault("kind", f"is required: one of {', '.join(kinds())}"))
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


def check_members(members: Sequence[Json], waivers: Waivers = NO_WAIVERS) -> list[Json]:
    """The results of valid members, in their order."""
    results = [labels(member) for member in members]
    for kind, positions, batch in batches(dict(enumerate(members))):
        reasons = waivers.reasons(kind, [members[position]["mark"] for position in positions])
        for position, result in zip(positions, member_results(kind, batch, reasons), strict=True):
            results[position].update(result)
    return results


def labels(member: Json) -> Json:
    return {key: member[key] for key in ("kind", "mark", "external_id") if key in member}


def summarise(results: Sequence[Json]) -> dict[str, int]:
    summary = {"members": len(results), **{word(verdict): 0 for verdict in Verdict}, "waived": 0}
    for result in results:
        summary[result["verdict"]] += 1
        summary["waived"] += result["waived"]
    return summary
