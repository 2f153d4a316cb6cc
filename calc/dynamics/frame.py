"""A frame is turned into numbered members, springs and braces, in kN, m and t."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from calc.dynamics.kernels.tables import HINGE, SLACK, SLIP
from calc.dynamics.law_parameters import joint_parameters
from calc.dynamics.models import Frame, FrameBrace, Joint, Section
from calc.dynamics.parts import JointGroup, Parts
from calc.equation import Array

End = Joint | str | None  # a joint, "pinned", or else a plastic hinge


class Node(NamedTuple):
    sway: int
    lift: int
    turn: int


def frame_parts(frame: Frame) -> Parts:
    lines, top = len(frame.bays_mm) + 1, len(frame.storeys) - 1
    nodes = _numbered(lines, len(frame.storeys))
    parts = Parts(size=nodes[0][0].sway, sways=[floor[0].sway for floor in nodes[1:]])
    for level, storey in enumerate(frame.storeys):
        below, above, height = nodes[level], nodes[level + 1], storey.height_mm / 1e3
        heads = [frame.column_head_joint if level == top and 0 < line < lines - 1 else None for line in range(lines)]
        for foot, head, joint in zip(below, above, heads, strict=True):
            ends = [("base", frame.base if level == 0 else None), ("column_head", joint)]
            places = {"shift1": foot.sway, "shift2": head.sway, "turn1": foot.turn, "turn2": head.turn}
            _add_member(parts, frame, storey.column, height, ends, {**places, "chord": -1 / height})
            stiffness = frame.elastic_modulus_mpa * storey.column.area_mm2 / 1e3 / height
            parts.shafts.append({"bottom": foot.lift, "top": head.lift, "stiffness": stiffness})
        for bay, span_mm in enumerate(frame.bays_mm):
            left, right, span = above[bay], above[bay + 1], span_mm / 1e3
            splices = [(level, None if heads[line] else storey.beam_joint) for line in (bay, bay + 1)]
            places = {"shift1": left.lift, "shift2": right.lift, "turn1": left.turn, "turn2": right.turn}
            _add_member(parts, frame, storey.beam, span, splices, {**places, "chord": 1 / span})
        for number, brace in enumerate(storey.braces):
            span = frame.bays_mm[brace.bay - 1] / 1e3
            parts.add_brace((level, number), brace, _diagonal(brace, below, above, span, height))
    return parts


def _numbered(lines: int, storeys: int) -> list[list[Node]]:
    """Number the nodes from the ground up. Each sway is in the middle of its floor, which keeps the matrix narrow."""
    width, middle = 2 * lines + 1, lines // 2
    lifts = [2 * line + (line >= middle) for line in range(lines)]
    ground = width * storeys
    floors = [[Node(first + 2 * middle, first + y, first + y + 1) for y in lifts] for first in range(0, ground, width)]
    return [[Node(ground, ground, ground)] * lines, *floors]


def _diagonal(brace: FrameBrace, below: list[Node], above: list[Node], span: float, height: float) -> dict[str, Any]:
    rightwards = brace.direction == "up_right"
    foot, head = below[brace.bay - rightwards], above[brace.bay - (not rightwards)]
    length = math.hypot(span, height)
    across, up = (span if rightwards else -span) / length, height / length
    unknowns = (foot.sway, head.sway, foot.lift, head.lift)
    return {"unknowns": unknowns, "shares": (-across, across, -up, up), "ends": 4}


def _add_member(
    parts: Parts,
    frame: Frame,
    section: Section,
    length: float,
    ends: Sequence[tuple[str | int, End]],
    places: dict[str, Any],
) -> None:
    modulus = frame.elastic_modulus_mpa * 1e-9  # times mm⁴ gives kN·m²
    rigidity = modulus * section.second_moment_mm4
    hinge = {
        "kind": HINGE,
        "strength": section.plastic_modulus_mm3 * section.yield_strength_mpa / 1e6,
        "hardening": frame.hardening_ratio / (1 - frame.hardening_ratio) * 6 * rigidity / length,
    }
    for group, end in ends:
        if isinstance(end, Joint):
            parts.joints.setdefault(group, JointGroup(end, [])).springs.append(len(parts.springs))
        parts.springs.append(_spring(end, hinge))

    joints = [end if isinstance(end, Joint) else None for _, end in ends]
    a1, a2 = (joint.bracket_length_mm / 1e3 / length if joint else 0.0 for joint in joints)
    bracket1, bracket2 = (modulus * joint.bracket_second_moment_mm4 if joint else math.inf for joint in joints)
    bending = _bending(0, a1) / bracket1 + _bending(a1, 1 - a2) / rigidity + _bending(1 - a2, 1) / bracket2
    b = np.array([[1 - a1, -a1], [-a2, 1 - a2]])
    springs = np.diag([spring.get("flexibility", 0.0) for spring in parts.springs[-2:]])
    k = np.linalg.inv(length * bending + b.T @ springs @ b)
    g = b @ k
    h = g @ b.T
    parts.members.append(
        places
        | {"k11": k[0, 0], "k12": k[0, 1], "k22": k[1, 1], "h11": h[0, 0], "h12": h[0, 1], "h22": h[1, 1]}
        | {"g11": g[0, 0], "g12": g[0, 1], "g21": g[1, 0], "g22": g[1, 1]}
        | {"released": -1, "released_last": -1}  # no tangent yet
    )


def _spring(end: End, hinge: dict[str, Any]) -> dict[str, Any]:
    if isinstance(end, Joint):
        return joint_parameters(end)
    if end == "pinned":
        return {"kind": SLIP, "strength": math.inf, "slack_low": -math.inf, "slack_high": math.inf, "branch": SLACK}
    return hinge


def _bending(start: float, end: float) -> Array:
    """Integrate bᵀ·b over this part of the length, where b = [1 − ξ, −ξ] gives the moment from the end moments."""
    linear, square = (end**2 - start**2) / 2, (end**3 - start**3) / 3
    return np.array([[end - start - 2 * linear + square, square - linear], [square - linear, square]])
