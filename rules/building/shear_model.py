"""A shear model as a request gives it, defaults filled in: what must hold in it, and the model that it makes."""

import math
from collections.abc import Iterator

from calc.dynamics.laws import Bilinear, Law, PeakOriented
from calc.dynamics.models import ShearBrace, ShearModel, ShearStorey
from rules.building.elements import Element, Members, brace_faults, brace_of, rayleigh_of
from rules.engine import SpringBehaviour
from rules.engine.faults import Fault
from rules.engine.json_types import Json


def elements(model: Json) -> Iterator[Element]:
    for index, storey in enumerate(model["storeys"]):
        yield Element(f"shear_model.storeys[{index}].spring", storey["spring"], index, "spring")
        for number, brace in enumerate(storey.get("braces", ())):
            yield Element(f"shear_model.storeys[{index}].braces[{number}]", brace, index, number)


def faults(model: Json, members: Members) -> Iterator[Fault]:
    for element in elements(model):
        if element.slot != "spring":
            height, angle = model["storeys"][element.storey]["height_mm"], element.fields["angle_deg"]
            yield from brace_faults(element, members, height, angle, _diagonal_mm(model, element))
        elif "member" in element.fields:
            yield from members.unusable(element, SpringBehaviour)


def diagonals_mm(model: Json) -> Iterator[tuple[Element, float]]:
    """List each brace with the length of its diagonal."""
    return ((each, _diagonal_mm(model, each)) for each in elements(model) if each.slot != "spring")


def _diagonal_mm(model: Json, brace: Element) -> float:
    """It is infinite for a horizontal brace."""
    slope = math.sin(math.radians(brace.fields["angle_deg"]))
    return float(model["storeys"][brace.storey]["height_mm"]) / slope if slope else math.inf


def model_of(model: Json, members: Members) -> ShearModel:
    storeys = [
        ShearStorey(
            height_mm=storey["height_mm"],
            mass_t=storey["mass_t"],
            spring=_law(storey["spring"], storey["height_mm"], members),
            traced="member" in storey["spring"],
            braces=[
                ShearBrace(count=brace["count"], angle_deg=brace["angle_deg"], **brace_of(brace, members))
                for brace in storey.get("braces", ())
            ],
        )
        for storey in model["storeys"]
    ]
    return ShearModel(
        storeys=storeys, damping_ratio=model["damping_ratio"], rayleigh=rayleigh_of(model), p_delta=model["p_delta"]
    )


def _law(spring: Json, height_mm: float, members: Members) -> Law:
    if "member" in spring:
        return members.spring(spring["member"]).law(height_mm, spring["yield_shear_kn"])
    return (PeakOriented if spring["law"] == "peak_oriented" else Bilinear)(
        stiffness_kn_per_mm=spring["stiffness_kn_per_mm"],
        yield_force_kn=spring.get("yield_shear_kn", math.inf),
        hardening_ratio=spring["hardening_ratio"],
    )
