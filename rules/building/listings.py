"""The values of an analysis that the rules in `doubts` examine, each by its path in the request."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate

import numpy as np

from rules.building import doubts, strength
from rules.building.braces import has_unused_fields
from rules.building.elements import Element, Members
from rules.building.frame_forces import floor_loads_kn, has_gravity
from rules.building.frame_joints import is_on_pins
from rules.building.result_types import Figures, Ground
from rules.building.sections import distinct, sections
from rules.engine import Listed
from rules.engine.json_types import Json
from rules.engine.listed import Listings

Entry = tuple[Listed, str, float]


def listings(entries: Iterable[Entry]) -> Listings:
    found: dict[Listed, dict[str, float]] = {}
    for term, path, value in entries:
        found.setdefault(term, {})[path] = value
    return found


def of_model(name: str, model: Json, figures: Figures, first_period_s: float) -> Iterator[Entry]:
    """`name` is the model's field in the request."""
    yield doubts.period, name, first_period_s
    yield doubts.period_per_metre, name, figures["period_over_height_s_per_m"]
    if (base_shear := figures["yield_base_shear_ratio"]) is not None:
        yield doubts.base_shear, name, base_shear
    if requested := model["damping_ratio"]:
        share = figures["first_mode_damping_ratio"] / requested
        yield doubts.damping_share, name, share
        if "rayleigh" in model:
            yield doubts.rayleigh_share, f"{name}.rayleigh", share
    yield from _stated(model, name, doubts.modulus)
    for index, storey in enumerate(model["storeys"]):
        yield from _stated(storey, f"{name}.storeys[{index}]", doubts.height)
    if name == "frame":
        yield from _of_sections(model)
        yield from _of_gravity(model, figures["total_weight_kn"])


def _of_sections(frame: Json) -> Iterator[Entry]:
    for storey in range(len(frame["storeys"])):
        yield doubts.joint_on_pins, f"frame.storeys[{storey}]", is_on_pins(frame, storey)
        columns = list(distinct(sections(frame, storey, "column")))
        for path, fields in (*distinct(sections(frame, storey, "beam")), *columns):
            yield from _stated(fields, path, doubts.strength)
            if area := fields.get("area_mm2"):
                yield from _stated(fields, path, doubts.column_modulus, doubts.area)
                yield doubts.largest_modulus, path, math.sqrt(area * fields["second_moment_mm4"])
                yield doubts.root_second_moment, path, math.sqrt(fields["second_moment_mm4"])
            if fields.get(doubts.beam_load.name):
                yield from _stated(fields, path, doubts.beam_load)
        for path, fields in columns:
            yield strength.without_out_of_plane, path, doubts.out_of_plane.name not in fields
            if doubts.out_of_plane.name in fields:
                yield from _stated(fields, path, doubts.out_of_plane)
                yield doubts.area_squared, path, fields["area_mm2"] ** 2


def _of_gravity(frame: Json, weight_kn: float) -> Iterator[Entry]:
    if has_gravity(frame):
        loads, masses = floor_loads_kn(frame).sum(axis=1), [storey["mass_t"] for storey in frame["storeys"]]
        yield doubts.gravity_share, "frame.storeys", float(loads.sum()) / weight_kn
        yield doubts.gravity_like_mass, "frame.storeys", np.allclose(loads, masses, rtol=0.005, atol=0)


def of_elements(model: Json, elements: Sequence[Element], first_period_s: float) -> Iterator[Entry]:
    """The scale of the springs and braces that are given by numbers is that of a first mode that is a straight line."""
    heights_mm = [storey["height_mm"] for storey in model["storeys"]]
    levels_mm = list(accumulate(heights_mm))
    moment = sum(storey["mass_t"] * level for storey, level in zip(model["storeys"], levels_mm, strict=True))
    rigid_frequency = 2 * math.pi / (doubts.SHORTEST_PERIOD_S_PER_M / 2 * levels_mm[-1] / 1e3)
    for element in elements:
        path, fields = element.path, element.fields
        mass = moment / heights_mm[element.storey] / 1e3  # kN·s²/mm; it gives the storey shear at a unit drift
        yield from _stated(fields, path, doubts.outer_row, doubts.bolt_length, doubts.stiffness)
        if doubts.stiffness.name in fields:
            yield doubts.rigid_stiffness, path, mass * rigid_frequency**2
        if fields.get(doubts.angle.name):
            yield from _stated(fields, path, doubts.angle)
        if dashpot := fields.get("damping_kn_s_per_mm"):
            yield doubts.dashpot_damping, f"{path}.damping_kn_s_per_mm", dashpot * first_period_s / (4 * math.pi * mass)


def of_braces(
    model: Json, diagonals_mm: Iterable[tuple[Element, float]], members: Members, defaults: Collection[str]
) -> Iterator[Entry]:
    """A member's length counts only if its buckling is checked. `defaults` holds the paths left out."""
    for element, diagonal_mm in diagonals_mm:
        if doubts.core_length.name in element.fields and f"{element.path}.{doubts.core_length.name}" not in defaults:
            yield from _stated(element.fields, element.path, doubts.core_length)
            yield doubts.brace_scale, element.path, min(diagonal_mm, 2 * model["storeys"][element.storey]["height_mm"])
        brace = members.brace_in(element.fields)
        yield doubts.unused_fields, element.path, has_unused_fields(element.fields, brace, in_frame="bays_mm" in model)
        if brace and brace.length and not brace.is_damper:
            if math.isfinite(diagonal_mm):
                yield doubts.brace_length, element.path, brace[brace.length]
                yield doubts.diagonal, element.path, diagonal_mm
            yield doubts.without_angle, element.path, f"{element.path}.angle_deg" in defaults


def of_overstrength(
    elements: Iterable[Element], hardened: Collection[str], members: Members, defaults: Collection[str]
) -> Iterator[Entry]:
    """`hardened` holds the paths of the braces whose overstrength counted in the checks of columns and beams."""
    for path, fields, *_ in (element for element in elements if element.path in hardened):
        member = members.brace_in(fields)
        left_out = any(f"{path}.{name}" in defaults for name in ("tension_overstrength", "compression_factor"))
        yield strength.default_overstrength, path, left_out or bool(member and member.assumes_overstrength)


def of_motions(grounds: Sequence[Ground]) -> Iterator[Entry]:
    yield doubts.motions, "motions", len(grounds)
    for index, ground in enumerate(grounds):
        path = f"motions[{index}]"
        yield doubts.pgv, path, ground["computed_pgv_cm_per_s"]
        yield doubts.declared_pgv, path, ground["pgv_cm_per_s"]
        yield doubts.duration, path, ground["duration_s"]
        yield doubts.record_step, path, ground["dt_s"]
        yield doubts.vertical, path, ground["vertical"]
        yield doubts.keeps_its_sign, path, ground.get("keeps_its_sign", False)


def _stated(fields: Json, path: str, *terms: Listed) -> Iterator[Entry]:
    """Each of these terms is named after its field."""
    return ((term, f"{path}.{term.name}", fields[term.name]) for term in terms if term.name in fields)
