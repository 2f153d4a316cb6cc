"""Braces, joints and springs, given by numbers or by the mark of a member."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

from calc.dynamics.models import LEGS, Joint, Rayleigh
from calc.dynamics.response import Slot
from rules.building.braces import law_faults, law_of
from rules.engine import BraceBehaviour, JointBehaviour, SpringBehaviour
from rules.engine.behaviour import Behaviour
from rules.engine.faults import Fault, join_path
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import NO_SUGGESTION, shown, suggestion
from rules.engine.result_types import Place, Side
from rules.registry import kinds

SIDES: tuple[Side, Side] = ("left", "right")


class Element(NamedTuple):
    path: str
    fields: Json
    storey: int  # from 0
    slot: int | str  # a brace's place in its list, or the name of the joint's or spring's field
    leg: int | None = None  # if it is only one leg of a chevron or V

    def legs(self) -> list["Element"]:
        """A chevron or V has two legs. Anything else stands for itself."""
        count = len(LEGS[self.fields["direction"]]) if "direction" in self.fields else 1
        return [self._replace(leg=leg) for leg in range(count)] if count > 1 else [self]

    @property
    def trace_slot(self) -> Slot:
        return (self.storey, self.slot) if self.leg is None else (self.storey, self.slot, self.leg)

    def place_in(self, run: int) -> Place:
        place: Place = {"run": run, "storey": self.storey + 1, "placement": self.path}
        return place if self.leg is None else {**place, "leg": SIDES[self.leg]}


def history_column(place: Place) -> str:
    """The name under which the history of a placed member is stored."""
    return f"{place['placement']}.{place['leg']}" if "leg" in place else place["placement"]


def unknown_member(mark: str, marks: Collection[str]) -> Message:
    hint = suggestion(mark, marks) if len(marks) < 200 else NO_SUGGESTION
    return Message(
        "model.unknown_member", "is {mark}, but no member has this mark{suggestion}", mark=shown(mark), suggestion=hint
    )


class Members:
    """The valid members of an analysis, by mark."""

    def __init__(self, members: Sequence[Json] = ()) -> None:
        self.all = members
        self._index = {member["mark"]: index for index, member in reversed(list(enumerate(members)))}
        self._behaviours: dict[str, Behaviour | None] = {}

    def repeats(self) -> Iterator[Fault]:
        for index, member in enumerate(self.all):
            if (first := self._index[member["mark"]]) != index:
                yield Fault(
                    f"members[{index}].mark",
                    Message(
                        "model.repeated_member",
                        "repeats members[{index}].mark; an analysis needs unique marks",
                        index=first,
                    ),
                )

    def behaviour(self, mark: str) -> Behaviour | None:
        if mark not in self._behaviours:
            member = self.all[self._index[mark]]
            kind = kinds()[member["kind"]]
            self._behaviours[mark] = kind.behaviour(kind.batch_of(member)) if kind.behaviour else None
        return self._behaviours[mark]

    # Each of these four is for a mark in which `unusable` has found no fault.

    def brace(self, mark: str) -> BraceBehaviour:
        return cast(BraceBehaviour, self.behaviour(mark))

    def joint(self, mark: str) -> JointBehaviour:
        return cast(JointBehaviour, self.behaviour(mark))

    def spring(self, mark: str) -> SpringBehaviour:
        return cast(SpringBehaviour, self.behaviour(mark))

    def brace_in(self, fields: Json) -> BraceBehaviour | None:
        """A brace that is given by numbers has none."""
        return self.brace(fields["member"]) if "member" in fields else None

    def path(self, mark: str) -> str:
        return f"members[{self._index[mark]}]"

    def unusable(self, element: Element, role: type[Behaviour]) -> list[Fault]:
        """Why the member that the element names cannot take this role."""
        path, mark = f"{element.path}.member", element.fields["member"]
        if mark not in self._index:
            return [Fault(path, unknown_member(mark, self._index))]
        if not isinstance(self.behaviour(mark), role):
            kind = self.all[self._index[mark]]["kind"]
            return [
                Fault(
                    path,
                    Message(
                        "model.wrong_role",
                        "must name a {role}, but {path}.kind is {kind}",
                        role=role.noun,
                        path=self.path(mark),
                        kind=kind,
                    ),
                )
            ]
        return []

    def misfits(self, element: Element, faults: Iterator[Fault]) -> Iterator[Fault]:
        member = self.path(element.fields["member"])
        for field, message in faults:
            yield Fault(
                f"{element.path}.member",
                Message(
                    "model.misfit",
                    "does not fit {path}: {field} {fault}",
                    path=element.path,
                    field=join_path(member, field),
                    fault=message,
                ),
            )


def brace_faults(
    element: Element, members: Members, height_mm: float, angle_deg: float, diagonal_mm: float
) -> Iterator[Fault]:
    """The angle and the diagonal of a chevron or V are those of one leg."""
    path, brace = element.path, element.fields
    if "member" not in brace:
        if brace["stiffness_kn_per_mm"] or brace["damping_kn_s_per_mm"]:
            yield from law_faults(path, brace, None)
        else:
            yield Fault(
                path,
                Message("model.empty_brace", "needs a stiffness_kn_per_mm or a damping_kn_s_per_mm greater than 0"),
            )
        if brace.get("core_length_mm", 0) > diagonal_mm * (1 + 1e-12):
            yield Fault(
                f"{path}.core_length_mm",
                Message(
                    "brace.core_too_long",
                    "must be at most the length of the brace, {length}",
                    length=f"{diagonal_mm:.6g}",
                ),
            )
    elif faults := members.unusable(element, BraceBehaviour):
        yield from faults
    else:
        behaviour = members.brace(brace["member"])
        yield from members.misfits(element, behaviour.misfits(height_mm, angle_deg, diagonal_mm))
        yield from law_faults(path, brace, behaviour)
        if not behaviour.is_damper and "support_stiffness_kn_per_mm" in brace:
            yield Fault(
                f"{path}.support_stiffness_kn_per_mm",
                Message(
                    "model.support_of_brace",
                    "is only for dampers. The stiffness of this brace already includes its ends",
                ),
            )


def brace_of(brace: Json, members: Members) -> dict[str, Any]:
    """What the braces of all models have."""
    return {
        "law": law_of(brace, members.brace_in(brace)),
        "support_stiffness_kn_per_mm": brace.get("support_stiffness_kn_per_mm", math.inf),
        "traced": "member" in brace,
    }


def rayleigh_of(model: Json) -> Rayleigh | None:
    return Rayleigh(**model["rayleigh"]) if "rayleigh" in model else None


def joint_of(joint: Json, members: Members) -> Joint:
    if "member" not in joint:
        return Joint(**joint)
    bracket = joint.get("bracket_second_moment_mm4", math.inf)
    return replace(members.joint(joint["member"]).joint(), bracket_second_moment_mm4=bracket)
