"""A frame is turned into numbered members, springs and braces, in kN, m and t."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from calc.dynamics.kernels.tables import HINGE, SLACK, SLIP
from calc.dynamics.law_parameters import joint_parameters
from calc.dynamics.models import LEGS, Beam, Column, Frame, Joint, Section
from calc.dynamics.parts import JointGroup, Parts
from calc.equation import Array

End = Joint | str | None  # a joint, "pinned", or else a plastic hinge

PINS = {"rigid": (False, False), "pinned": (True, True), "pinned_left": (True, False), "pinned_right": (False, True)}


class Node(NamedTuple):
    sway: int
    lift: int
    turn: int


Nodes = dict[float, Node]  # of one floor, by column line from 0. A mid-span node is at a half


def frame_parts(frame: Frame) -> Parts:
    floors = _numbered(frame)
    parts = Parts(size=floors[0][0].sway, sways=[floor[0].sway for floor in floors[1:]], rayleigh=frame.rayleigh)
    for level, storey in enumerate(frame.storeys):
        below, above = floors[level], floors[level + 1]
        _add_columns(parts, frame, level, below, above)
        _add_beams(parts, frame, level, above)
        for place, brace in enumerate(storey.braces):
            span, height = frame.bays_mm[brace.bay - 1] / 1e3, storey.height_mm / 1e3
            legs = [
                _leg(below[brace.bay - 1 + foot], above[brace.bay - 1 + head], (head - foot) * span, height)
                for foot, head in LEGS[brace.direction]
            ]
            parts.add_brace(level, place, brace, legs)
    return parts


def _numbered(frame: Frame) -> list[Nodes]:
    """Number the nodes from the ground up. Each sway is in the middle of its floor, which keeps the matrix narrow."""
    places: list[set[float]] = [set(range(len(frame.bays_mm) + 1)) for _ in range(len(frame.storeys) + 1)]
    for level, storey in enumerate(frame.storeys):
        for brace in storey.braces:
            for foot, head in LEGS[brace.direction]:
                places[level].add(brace.bay - 1 + foot)
                places[level + 1].add(brace.bay - 1 + head)
    floors, first = [], 0
    for floor in places[1:]:
        middle = len(floor) // 2
        lifts = {place: first + 2 * index + (index >= middle) for index, place in enumerate(sorted(floor))}
        floors.append({place: Node(first + 2 * middle, lift, lift + 1) for place, lift in lifts.items()})
        first += 2 * len(floor) + 1
    return [dict.fromkeys(places[0], Node(first, first, first)), *floors]


def _head_joint(frame: Frame, level: int, line: int) -> Joint | None:
    return frame.column_head_joint if level == len(frame.storeys) - 1 and 0 < line < len(frame.bays_mm) else None


def _add_columns(parts: Parts, frame: Frame, level: int, below: Nodes, above: Nodes) -> None:
    storey = frame.storeys[level]
    height = storey.height_mm / 1e3
    for line in range(len(frame.bays_mm) + 1):
        column = storey.column if isinstance(storey.column, Column) else storey.column[line]
        foot, head, hinge = below[line], above[line], _hinge(frame, column, height)
        if column.hinge_moment_knm is not None:
            hinge["strength"] = column.hinge_moment_knm
        ends = [("base", frame.base if level == 0 else None), ("column_head", _head_joint(frame, level, line))]
        places = {"shift1": foot.sway, "shift2": head.sway, "turn1": foot.turn, "turn2": head.turn}
        parts.columns.append(len(parts.members))
        _add_member(parts, frame, column, hinge, height, ends, {**places, "chord": -1 / height})
        stiffness = frame.elastic_modulus_mpa * column.area_mm2 / 1e3 / height
        parts.shafts.append({"bottom": foot.lift, "top": head.lift, "stiffness": stiffness})


def _add_beams(parts: Parts, frame: Frame, level: int, nodes: Nodes) -> None:
    storey = frame.storeys[level]
    for bay, span_mm in enumerate(frame.bays_mm):
        beam = storey.beam if isinstance(storey.beam, Beam) else storey.beam[bay]
        pins = PINS[beam.ends]
        ends: dict[float, End] = {
            line: "pinned" if is_pinned else None if _head_joint(frame, level, line) else storey.beam_joint
            for line, is_pinned in zip((bay, bay + 1), pins, strict=True)
        }
        if bay + 0.5 in nodes:
            ends[bay + 0.5] = None
            parts.mid_span_hinges[level, bay] = len(parts.springs) + 1
        elif all(pins):
            continue  # it carries no moment
        hinge = _hinge(frame, beam, span_mm / 1e3)
        for start, end in pairwise(sorted(ends)):
            left, right, length = nodes[start], nodes[end], (end - start) * span_mm / 1e3
            places = {"shift1": left.lift, "shift2": right.lift, "turn1": left.turn, "turn2": right.turn}
            springs = [(level, ends[start]), (level, ends[end])]
            _add_member(parts, frame, beam, hinge, length, springs, {**places, "chord": 1 / length})


def _leg(foot: Node, head: Node, run: float, height: float) -> dict[str, Any]:
    length = math.hypot(run, height)
    across, up = run / length, height / length
    unknowns = (foot.sway, head.sway, foot.lift, head.lift)
    return {"unknowns": unknowns, "shares": (-across, across, -up, up), "ends": 4}


def _hinge(frame: Frame, section: Section, full_length: float) -> dict[str, Any]:
    rigidity = frame.elastic_modulus_mpa * 1e-9 * section.second_moment_mm4
    return {
        "kind": HINGE,
        "strength": section.plastic_modulus_mm3 * section.yield_strength_mpa / 1e6,
        "hardening": frame.hardening_ratio / (1 - frame.hardening_ratio) * 6 * rigidity / full_length,
    }


def _add_member(
    parts: Parts,
    frame: Frame,
    section: Section,
    hinge: dict[str, Any],
    length: float,
    ends: Sequence[tuple[str | int, End]],
    places: dict[str, Any],
) -> None:
    modulus = frame.elastic_modulus_mpa * 1e-9  # times mm⁴ gives kN·m²
    rigidity = modulus * section.second_moment_mm4
    for group, end in ends:
        if isinstance(end, Joint):
            parts.joints.setdefault(group, JointGroup(end, [])).springs.append(len(parts.springs))
        parts.springs.append(_spring(end, hinge))

    joints = [end if isinstance(end, Joint) else None for _, end in ends]
    a1, a2 = (joint.bracket_length_mm / 1e3 / length if joint else 0.0 for joint in joints)
    bracket1, bracket2 = (modulus * joint.bracket_second_moment_mm4 if joint else math.inf for joint in joints)
    flexibilities = tuple(spring.get("flexibility", 0.0) for spring in parts.springs[-2:])
    stiffness = _stiffness(length, rigidity, (a1, a2), (bracket1, bracket2), flexibilities)
    parts.members.append(places | stiffness | {"released": -1, "released_last": -1})  # no tangent yet


@lru_cache(1024)  # most members of a frame are alike
def _stiffness(
    length: float,
    rigidity: float,
    bracket_shares: tuple[float, float],
    bracket_rigidities: tuple[float, float],
    flexibilities: tuple[float, ...],
) -> dict[str, float]:
    (a1, a2), (bracket1, bracket2) = bracket_shares, bracket_rigidities
    bending = _bending(0, a1) / bracket1 + _bending(a1, 1 - a2) / rigidity + _bending(1 - a2, 1) / bracket2
    b = np.array([[1 - a1, -a1], [-a2, 1 - a2]])
    k = np.linalg.inv(length * bending + b.T @ np.diag(flexibilities) @ b)
    g = b @ k
    h = g @ b.T
    return {
        "k11": k[0, 0], "k12": k[0, 1], "k22": k[1, 1], "h11": h[0, 0], "h12": h[0, 1], "h22": h[1, 1],
        "g11": g[0, 0], "g12": g[0, 1], "g21": g[1, 0], "g22": g[1, 1],
    }  # fmt: skip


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
