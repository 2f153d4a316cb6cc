"""From the request of an analysis to a structure that is ready to shake."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from api_spec.analyses import AnalysisRequest
from api_spec.base import load
from calc.dynamics.models import Clock
from rules.building import frame, shear_model
from rules.building.checks import SETTLING_PERIODS
from rules.building.elements import Element, Members
from rules.engine.results import Json
from rules.engine.values import Fault, InvalidInput, refuse_any

if TYPE_CHECKING:
    from calc.dynamics.structure import Structure

FREE_VIBRATION_S = 20.0
_SCHEMA = AnalysisRequest()


@dataclass(frozen=True)
class Plan:
    request: Json  # with its defaults
    model: Json
    members: Members
    placed: list[Element]  # those that name a member
    structure: "Structure"
    clock: Clock


def plan(body: Any) -> Plan:
    from calc.dynamics.structure import Unstable, assemble  # SciPy is slow to import

    request = load(_SCHEMA, body)
    name, form = ("frame", frame) if "frame" in request else ("shear_model", shear_model)
    model, members = request[name], Members(request.get("members", ()))
    refuse_any(members.repeats())
    refuse_any(form.faults(model, members))
    try:
        structure = assemble(form.model_of(model, members))
    except Unstable:
        raise InvalidInput([Fault(name, "is unstable: its elastic stiffness is not positive definite")]) from None
    request.setdefault("free_vibration_s", max(FREE_VIBRATION_S, SETTLING_PERIODS * float(structure.periods_s[0])))
    placed = [element for element in form.elements(model) if "member" in element.fields]
    return Plan(request, model, members, placed, structure, Clock(request["time_step_s"], request["free_vibration_s"]))
