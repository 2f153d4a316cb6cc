"""Finds which member of the later job is which member of the earlier one. Marks and even ids may repeat."""

import json
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rules.engine.json_types import Json
from rules.engine.result_types import MemberResult, VerdictWord
from rules.engine.verdicts import severity


class Member(NamedTuple):
    position: int
    input: Json
    result: MemberResult


class Twins(NamedTuple):
    """The verdicts of changed members that nothing tells apart. Any of them may have become any other."""

    before: frozenset[VerdictWord]
    after: frozenset[VerdictWord]


class Pair(NamedTuple):
    before: Member | None
    after: Member | None
    twins: Twins | None = None
    replaces: Member | None = None  # of one that is added: a removed member of the same mark


def pairs_of(earlier: Sequence[Member], later: Sequence[Member]) -> list[Pair]:
    """In the order of the later job, and then those that were removed."""
    shared = {_id(each) for each in earlier} & {_id(each) for each in later}

    def name(member: Member) -> tuple[str | None, str | None]:
        own = _id(member)
        return (own, None) if own is not None and own in shared else (None, member.result["mark"])

    groups: dict[object, tuple[list[Member], list[Member]]] = defaultdict(lambda: ([], []))
    for side, members in enumerate((earlier, later)):
        for member in members:
            groups[name(member)][side].append(member)
    pairs = [pair for old, new in groups.values() for pair in _of_one_name(old, new)]
    return sorted(pairs, key=lambda pair: (pair.after is None, (pair.after or pair.before or later[0]).position))


def _id(member: Member) -> str | None:
    return member.result.get("external_id")


def _of_one_name(old: list[Member], new: list[Member]) -> Iterator[Pair]:
    ids = [{_id(each) for each in side} for side in (old, new)]
    if None not in ids[0] | ids[1] and ids[0] != ids[1]:  # each has an id that the other job lacks
        yield from (Pair(each, None) for each in old)
        for index, each in enumerate(new):
            yield Pair(None, each, replaces=old[index % len(old)] if old else None)
        return
    if len(old) > 1 or len(new) > 1:
        alike, old, new = _alike(old, new)
        yield from alike
    twins = Twins(_verdicts(old), _verdicts(new)) if len(old) > 1 or len(new) > 1 else None
    if (surplus := len(old) - len(new)) > 0:  # the worst are taken to have gone, so that they do not seem fixed
        gone = sorted(old, key=lambda each: severity(each.result), reverse=True)[:surplus]
        yield from (Pair(each, None) for each in gone)
        positions = {each.position for each in gone}
        old = [each for each in old if each.position not in positions]
    yield from (Pair(before, after, twins) for before, after in zip(old, new, strict=False))
    yield from (Pair(None, each) for each in new[len(old) :])


def _alike(old: list[Member], new: list[Member]) -> tuple[list[Pair], list[Member], list[Member]]:
    """Give the pairs with the same input, and the members of each job that remain."""
    waiting: dict[str, deque[Member]] = defaultdict(deque)
    for member in old:
        waiting[_design(member)].append(member)
    pairs, remaining = [], []
    for member in new:
        if found := waiting.get(_design(member)):
            pairs.append(Pair(found.popleft(), member))
        else:
            remaining.append(member)
    return pairs, sorted((each for rest in waiting.values() for each in rest), key=lambda e: e.position), remaining


def _design(member: Member) -> str:
    return json.dumps({name: value for name, value in member.input.items() if name != "external_id"}, sort_keys=True)


def _verdicts(members: Sequence[Member]) -> frozenset[VerdictWord]:
    return frozenset(each.result["verdict"] for each in members)
