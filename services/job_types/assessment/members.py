"""The members of an assessment, and which of them each element of the other program is."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from rules.assessment.demands import MemberLaw
from rules.building.elements import unknown_member
from rules.engine.faults import MOST_FAULTS, Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import shown
from rules.registry import kinds

MOST_PAIRS = 250_000  # of an element and a member; those that share one mark multiply
_NAMES = ("external_id", "mark")  # an element's member is found by the first that matches


class Element(NamedTuple):
    id: str
    members: Sequence[int]  # their positions; several braces of a model may share the mark that it names
    storey: str | None = None


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Sort 2F before 10F. The keys of a stored request have lost their own order."""

    def key(name: str) -> tuple[list[int | str], str]:
        return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", name))], name

    return sorted(names, key=key)


class Roster:
    """The valid members of an assessment, by their names."""

    def __init__(self, members: Sequence[Json]) -> None:
        self.members = members
        self._laws: dict[int, MemberLaw] = {}

    @cached_property
    def _positions(self) -> dict[str, dict[str, list[int]]]:
        found: dict[str, dict[str, list[int]]] = {field: {} for field in _NAMES}
        for position, member in enumerate(self.members):
            for field in member.keys() & _NAMES:
                found[field].setdefault(member[field], []).append(position)
        return found

    def named(self, name: str) -> list[int]:
        return next((self._positions[field][name] for field in _NAMES if name in self._positions[field]), [])

    def has_design(self, position: int) -> bool:
        """A brace of a model may have no design data, and so no kind."""
        return self.members[position]["kind"] in kinds()

    def law(self, position: int) -> MemberLaw:
        if position not in self._laws:
            member = self.members[position]
            kind = kinds()[member["kind"]]
            assert kind.behaviour, "an element of such a member is refused"
            self._laws[position] = MemberLaw(kind.behaviour(kind.batch_of(member)))
        return self._laws[position]

    def repeats(self) -> Iterator[Fault]:
        """Members may share a mark only if their ids tell them apart."""
        for field in _NAMES:
            for first, *others in self._positions[field].values():
                if field == "mark" and all("external_id" in self.members[each] for each in (first, *others)):
                    continue
                for position in others:
                    message = Message(
                        "assessment.repeated_member",
                        "repeats {other}; the members of an assessment need unique names",
                        other=f"members[{first}].{field}",
                    )
                    yield Fault(f"members[{position}].{field}", message)

    def listed(self, elements: Sequence[Json]) -> list[Element]:
        """Give the elements that the request lists."""
        found = [Element(each["id"], self.named(each["member"]), each.get("storey")) for each in elements]
        _limit_pairs(found)
        faults = [
            Fault(f"elements[{index}].member", self._unknown(elements[index]["member"], index))
            for index, element in enumerate(found)
            if not element.members
        ]
        for index, element in enumerate(found):
            faults += self._without_law(f"elements[{index}].member", element)
        refuse_any(faults[:MOST_FAULTS])
        return found

    def matched(self, ids: Iterable[str]) -> list[Element]:
        """Give the elements whose ids name a member, in the order of the members."""
        found = [Element(name, positions) for name in in_natural_order(ids) if (positions := self.named(name))]
        _limit_pairs(found)
        refuse_any([fault for element in found for fault in self._without_law("members", element)][:MOST_FAULTS])
        return sorted(found, key=lambda element: element.members[0])

    def _unknown(self, name: str, index: int) -> Message:
        """A suggestion is slow to find, so only the first elements get one."""
        return unknown_member(name, self._positions["mark"] if index < 100 else ())

    def _without_law(self, path: str, element: Element) -> Iterator[Fault]:
        for kind in {self.members[each]["kind"] for each in element.members if self.has_design(each)}:
            if kinds()[kind].behaviour is None:
                message = Message(
                    "assessment.no_law",
                    "makes element {id} a {kind}, but that kind has no hysteresis law",
                    id=shown(element.id),
                    kind=kind,
                )
                yield Fault(path, message)


def _limit_pairs(elements: Sequence[Element]) -> None:
    if (count := sum(len(element.members) for element in elements)) > MOST_PAIRS:
        message = Message(
            "assessment.too_many_pairs",
            "make {count:,} pairs of an element and a member, over the limit of {limit:,}. Name each member by its "
            "external_id",
            count=count,
            limit=MOST_PAIRS,
        )
        raise InvalidInput([Fault("elements", message)])


def repeats_in(request: Json) -> Iterator[Fault]:
    """Find the elements, storeys and cases that the request lists twice."""
    for name, field in (("elements", "id"), ("storeys", "name"), ("cases", "name")):
        first: dict[str, int] = {}
        for index, entry in enumerate(request.get(name, ())):
            if first.setdefault(entry[field], index) != index:
                other = f"{name}[{first[entry[field]]}].{field}"
                message = Message(
                    "assessment.repeated", "is {name}, which repeats {other}", other=other, name=shown(entry[field])
                )
                yield Fault(f"{name}[{index}].{field}", message)
