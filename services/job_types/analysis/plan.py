"""From the request of an analysis to a structure that is ready to shake."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from api_spec.analyses import AnalysisRequest
from api_spec.base import load
from calc.dynamics.models import Clock, Frame, Model
from rules.building import frame, shear_model
from rules.building.checks import SETTLING_PERIODS
from rules.building.elements import Element, Members
from rules.building.frame_checks import FrameMembers
from rules.building.legs import Legs
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message

if TYPE_CHECKING:
    from calc.dynamics.structure import Structure

FREE_VIBRATION_S = 20.0
_SCHEMA = AnalysisRequest()


@dataclass(frozen=True)
class Plan:
    request: Json  # with its defaults
    name: str  # of the model's field in the request
    model: Json
    members: Members
    elements: list[Element]
    diagonals_mm: list[tuple[Element, float]]
    built: Model
    frame_members: FrameMembers | None  # a shear model has no columns and beams
    structure: "Structure"
    clock: Clock

    @cached_property
    def placed(self) -> list[Element]:
        """Each leg of a chevron or V is listed by itself."""
        return [leg for element in self.elements if "member" in element.fields for leg in element.legs()]

    @property
    def first_period_s(self) -> float:
        return float(self.structure.periods_s[0])

    @property
    def keep_histories(self) -> str:
        return str(self.request.get("keep_histories", "all"))

    @property
    def has_slack(self) -> bool:
        return any(group.joint.type == "slip" for group in self.structure.joints.values())

    def with_p_delta(self) -> "Plan":
        """Raises Unstable if the structure cannot then stand."""
        from calc.dynamics.structure import assemble

        built = replace(self.built, p_delta=True)
        return replace(self, model=self.model | {"p_delta": True}, built=built, structure=assemble(built))


def plan(body: Any) -> Plan:
    from calc.dynamics.structure import Unstable, assemble  # SciPy is slow to import

    request = load(_SCHEMA, body)
    name, rules = ("frame", frame) if "frame" in request else ("shear_model", shear_model)
    model, members = request[name], Members(request.get("members", ()))
    refuse_any(members.repeats())
    refuse_any(rules.faults(model, members))
    built = rules.model_of(model, members)
    try:
        structure = assemble(built)
    except Unstable:
        raise InvalidInput(
            [
                Fault(
                    name,
                    Message("model.unstable", "is unstable: its elastic stiffness matrix is not positive definite"),
                )
            ]
        ) from None
    request.setdefault("free_vibration_s", max(FREE_VIBRATION_S, SETTLING_PERIODS * float(structure.periods_s[0])))
    clock = Clock(request["time_step_s"], request["free_vibration_s"])
    elements, diagonals_mm = list(rules.elements(model)), list(rules.diagonals_mm(model))
    frame_members = FrameMembers(model, Legs(built, diagonals_mm, members)) if isinstance(built, Frame) else None
    return Plan(request, name, model, members, elements, diagonals_mm, built, frame_members, structure, clock)
