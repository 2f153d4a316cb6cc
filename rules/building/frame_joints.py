"""What must hold for the joints of a frame, whether they are given by numbers or as members."""

from collections.abc import Iterator
from itertools import pairwise

from rules.building.elements import Element, Members
from rules.building.sections import BEAM_ENDS, Section, distinct, hinge_moment_knm, sections
from rules.engine import JointBehaviour
from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message

# What a member calls each place for a joint.
_LOCATIONS = {"base": "column_base", "beam_joint": "beam_splice", "column_head_joint": "column_head"}


def joint_faults(frame: Json, element: Element, members: Members) -> Iterator[Fault]:
    if misplaced := list(_misplaced(frame, element)):
        yield from misplaced
        return
    path, joint, shortest = element.path, element.fields, min(frame["bays_mm"])
    if not (protected := list(distinct(_protected(frame, element)))):
        yield from members.unusable(element, JointBehaviour) if "member" in joint else ()
        return
    strongest, limit = min((_strongest(frame, element, section) for section in protected), key=lambda each: each[0])
    strongest *= 1 + 1e-12
    if "member" not in joint:
        if joint["strength_knm"] > strongest:
            yield Fault(f"{path}.strength_knm", limit)
        if joint.get("bracket_length_mm", 0) > shortest / 4:
            yield Fault(
                f"{path}.bracket_length_mm",
                Message(
                    "frame.bracket_too_long",
                    "must be at most a quarter of the shortest bay, {length}",
                    length=f"{shortest / 4:g}",
                ),
            )
    elif unusable := members.unusable(element, JointBehaviour):
        yield from unusable
    else:
        behaviour, location = members.joint(joint["member"]), _LOCATIONS[str(element.slot)]
        sizes = [(each.fields["plastic_modulus_mm3"], each.fields["yield_strength_mpa"]) for each in protected]
        misfits = dict.fromkeys(fault for size in sizes for fault in behaviour.misfits(location, *size, shortest))
        yield from members.misfits(element, iter(misfits))
        if (moment := behaviour.joint().strength_knm) > strongest:
            yield Fault(
                f"{path}.member",
                Message(
                    "frame.member_too_strong",
                    "does not fit {path}: {member} has a strength_knm of {moment}, which {fault}",
                    path=path,
                    member=members.path(joint["member"]),
                    moment=f"{moment:.6g}",
                    fault=limit,
                ),
            )


def is_on_pins(frame: Json, storey: int) -> bool:
    """Whether the storey has a `beam_joint`, but every beam end where that could stand is pinned."""
    return "beam_joint" in frame["storeys"][storey] and not _spliced_beams(frame, storey)


def _misplaced(frame: Json, element: Element) -> Iterator[Fault]:
    if element.slot != "column_head_joint":
        return
    if len(frame["bays_mm"]) < 2:
        yield Fault(element.path, Message("frame.no_interior_column", "needs an interior column, so at least 2 bays"))
    pins = [BEAM_ENDS[beam.fields["ends"]] for beam in sections(frame, element.storey, "beam")]
    for line, ((_, on_left), (on_right, _)) in enumerate(pairwise(pins), start=2):
        if on_left and on_right:
            yield Fault(
                element.path,
                Message(
                    "frame.head_joint_under_pins",
                    "cannot be placed on column line {line}, where the ends of both beams are pinned",
                    line=line,
                ),
            )


def _protected(frame: Json, element: Element) -> list[Section]:
    """The columns or beams that have this joint."""
    if element.slot == "beam_joint":
        return _spliced_beams(frame, element.storey)
    columns = sections(frame, element.storey, "column")
    return columns if element.slot == "base" else columns[1:-1]


def spliced_ends(frame: Json, storey: int) -> list[tuple[int, int]]:
    """List the bay and the column line, from 0, of each beam end where the storey's `beam_joint` can stand."""
    beams = sections(frame, storey, "beam")
    has_heads = "column_head_joint" in frame and storey == len(frame["storeys"]) - 1
    lines = {0, len(beams)} if has_heads else range(len(beams) + 1)
    return [
        (bay, line)
        for bay, beam in enumerate(beams)
        for line, pinned in enumerate(BEAM_ENDS[beam.fields.get("ends", "rigid")], start=bay)
        if line in lines and not pinned
    ]


def _spliced_beams(frame: Json, storey: int) -> list[Section]:
    bays = {bay for bay, _ in spliced_ends(frame, storey)}
    return [beam for bay, beam in enumerate(sections(frame, storey, "beam")) if bay in bays]


def _strongest(frame: Json, element: Element, section: Section) -> tuple[float, Message]:
    """The largest strength that a joint on this section may have, as a number and in words."""
    moment = section.plastic_moment_knm
    if element.slot != "beam_joint" and (reduced := hinge_moment_knm(frame, element.storey, section)) < moment:
        return reduced, Message(
            "frame.joint_stronger_than_hinge",
            "must be at most the bending strength of {path} under its hinge_axial_kn, {moment}",
            path=section.path,
            moment=f"{reduced:.6g}",
        )
    return moment, Message(
        "frame.joint_too_strong",
        "must be at most the plastic moment of {path}, {moment}",
        path=section.path,
        moment=f"{moment:.6g}",
    )
