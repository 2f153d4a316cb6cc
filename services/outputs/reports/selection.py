"""Which members a sheet works in full."""

from collections.abc import Sequence
from typing import NamedTuple

import orjson

from rules.engine.json_types import Json
from rules.engine.result_types import MemberResult
from rules.engine.verdicts import severity

MOST_WORKED = 20
MOST_OF_ONE_MARK = 100


class Alike(NamedTuple):
    """The inputs and results of these members differ only in their names."""

    member: Json
    result: MemberResult
    positions: list[int]


def distinct(members: Sequence[Json], results: Sequence[MemberResult], mark: str | None) -> list[Alike]:
    groups: dict[bytes, Alike] = {}
    nameless = {"mark": None, "external_id": None}
    for position, (member, result) in enumerate(zip(members, results, strict=True)):
        if mark is None or result["mark"] == mark:
            both = [member | nameless, {**result, **nameless}]
            key = orjson.dumps(both, option=orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY)
            groups.setdefault(key, Alike(member, result, [])).positions.append(position)
    return list(groups.values())


def governing(groups: Sequence[Alike], most: int) -> list[Alike]:
    """Choose the worst of each kind, of each governing rule, then of the rest. They keep the order submitted."""
    worst_first = sorted(groups, key=lambda group: severity(group.result), reverse=True)
    chosen: dict[int, Alike] = {}
    for keys in (("kind",), ("kind", "verdict", "governing")):
        leaders: dict[tuple[object, ...], Alike] = {}
        for group in worst_first:
            leaders.setdefault(tuple(group.result.get(key) for key in keys), group)
        chosen |= {group.positions[0]: group for group in leaders.values()}
    chosen |= {group.positions[0]: group for group in worst_first[:most]}
    return [chosen[position] for position in sorted(list(chosen)[:most])]
