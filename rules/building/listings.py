"""The values of an analysis that the rules in `doubts` examine, each by its path in the request."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate

from rules.building import doubts
from rules.building.elements import Element, Members
from rules.building.result_types import Figures, Ground
from rules.engine import BraceBehaviour, Listed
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
    yield from _stated(model, name, doubts.modulus)
    for index, storey in enumerate(model["storeys"]):
        path = f"{name}.storeys[{index}]"
        yield from _stated(storey, path, doubts.height)
        yield from _stated(storey.get("beam", {}), f"{path}.beam", doubts.strength)
        if column := storey.get("column"):
            yield from _stated(column, f"{path}.column", doubts.strength, doubts.column_modulus)
            yield doubts.largest_modulus, path, math.sqrt(column["area_mm2"] * column["second_moment_mm4"])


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
        if dashpot := fields.get("damping_kn_s_per_mm"):
            yield doubts.dashpot_damping, f"{path}.damping_kn_s_per_mm", dashpot * first_period_s / (4 * math.pi * mass)


def of_braces(
    diagonals_mm: Iterable[tuple[Element, float]], members: Members, defaults: Collection[str]
) -> Iterator[Entry]:
    """Only placed braces whose buckling is checked count. `defaults` holds the paths that the request left out."""
    for element, diagonal_mm in diagonals_mm:
        brace = members.behaviour(element.fields["member"]) if "member" in element.fields else None
        if isinstance(brace, BraceBehaviour) and brace.length and not brace.is_damper:
            if math.isfinite(diagonal_mm):
                yield doubts.brace_length, element.path, brace[brace.length]
                yield doubts.diagonal, element.path, diagonal_mm
            yield doubts.without_angle, element.path, f"{element.path}.angle_deg" in defaults


def of_motions(grounds: Sequence[Ground]) -> Iterator[Entry]:
    yield doubts.motions, "motions", len(grounds)
    for index, ground in enumerate(grounds):
        path = f"motions[{index}]"
        yield doubts.pgv, path, ground["computed_pgv_cm_per_s"]
        yield doubts.declared_pgv, path, ground["pgv_cm_per_s"]
        yield doubts.duration, path, ground["duration_s"]
        yield doubts.vertical, path, ground["vertical"]
        yield doubts.keeps_its_sign, path, ground.get("keeps_its_sign", False)


def _stated(fields: Json, path: str, *terms: Listed) -> Iterator[Entry]:
    """Each of these terms is named after its field."""
    return ((term, f"{path}.{term.name}", fields[term.name]) for term in terms if term.name in fields)
