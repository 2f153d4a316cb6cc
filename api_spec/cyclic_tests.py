"""The request and the result of a cyclic test."""

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import marshmallow as ma
from marshmallow import fields

from api_spec.base import ANY_NUMBER, Checked, ListOf, Number, OneOf, Request, at_most_one, one_of, refuse
from api_spec.buildings import SPRING_HARDENING
from api_spec.members import Member, Result, nullable_number
from api_spec.waivers import SubmissionWithWaivers
from calc.protocols import PROTOCOLS, STEPS_PER_CYCLE
from rules.building.elements import HARDENING_RATIO
from rules.cyclic_doubts import KIND
from rules.engine.bounds import LARGEST, Bounds
from rules.engine.faults import Fault
from rules.engine.quoting import shown

SERIES = ("displacement_mm", "rotation_rad", "drift_rad")
AMPLITUDES = ("amplitude_mm", "amplitude_rad")
COUNT = Bounds(at_least=1, whole=True)
FOR_DAMPERS = "Required for a damper, whose force depends on rate"


class Samples(Checked):
    """A list of numbers that may be too long for a field apiece."""

    json_schema = {"type": "array", "items": {"type": "number"}, "minItems": 1}  # noqa: RUF012

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list):
            raise ma.ValidationError(f"must be a list, not {shown(value)}")
        if not value:
            raise ma.ValidationError("must have at least one sample")
        bad = (i for i, x in enumerate(value) if type(x) not in (float, int) or not -LARGEST <= x <= LARGEST)
        refuse(*(Fault(f"[{i}]", fault) for i in islice(bad, 100) if (fault := ANY_NUMBER.fault(value[i]))))
        return value


class ImposedHistory(Request):
    displacement_mm = Samples("Of a brace or a damper")
    rotation_rad = Samples("Of a joint")
    drift_rad = Samples("Of a beam")
    dt_s = Number(FOR_DAMPERS)

    @ma.validates_schema
    def _one_series(self, history: Mapping[str, Any], **_: Any) -> None:
        at_most_one(history, *SERIES)


class Sine(Request):
    amplitude_mm = Number("Of a brace or a damper")
    amplitude_rad = Number("Of a joint or a beam")
    period_s = Number(FOR_DAMPERS)
    cycles = Number("", COUNT, required=True)
    steps_per_cycle = Number(
        "A multiple of 4 samples the peaks", Bounds(at_least=4, whole=True), load_default=STEPS_PER_CYCLE
    )

    @ma.validates_schema
    def _one_amplitude(self, sine: Mapping[str, Any], **_: Any) -> None:
        at_most_one(sine, *AMPLITUDES)


class ProtocolStep(Request):
    strain = Number("The amplitude, as a fraction; in radians for a joint or a beam", required=True)
    cycles = Number("", COUNT, required=True)


class Protocol(Request):
    steps = ListOf(ProtocolStep, "Exactly one of this and `name`", at_least=1, at_most=10_000)
    name = OneOf(PROTOCOLS, "The protocol of that kind's paper, for any brace or damper")
    final_cycles = Number("With `name`: all the cycles at the last amplitude, 3 %", COUNT)
    period_s = Number(FOR_DAMPERS)

    @ma.validates_schema
    def _steps_or_name(self, protocol: Mapping[str, Any], **_: Any) -> None:
        one_of(protocol, "steps", "name")
        at_most_one(protocol, "steps", "final_cycles")


class CyclicTestRequest(SubmissionWithWaivers):
    member = Member(required=True)
    hardening_ratio = Number(f"Of a timber or mortar brace. Default: {HARDENING_RATIO}", SPRING_HARDENING)
    history = fields.Nested(ImposedHistory, metadata={"description": "Exactly one of this, `sine` and `protocol`"})
    sine = fields.Nested(Sine)
    protocol = fields.Nested(Protocol)

    @ma.validates_schema
    def _one_loading(self, request: Mapping[str, Any], **_: Any) -> None:
        one_of(request, "history", "sine", "protocol")

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        return [request["member"], {"kind": KIND.name, "mark": request["member"]["mark"]}]


class Cycle(ma.Schema):
    amplitude_mm = fields.Float(metadata={"description": "Half the range, of a brace or a damper"})
    amplitude_rad = fields.Float(metadata={"description": "Half the range, of a joint or a beam"})
    energy_knm = nullable_number("The work done on the member")
    equivalent_damping = nullable_number("Null if the cycle is unfinished or has no positive secant stiffness")
    finished = fields.Boolean(required=True, metadata={"description": "False if the history ends within the cycle"})


def _series(description: str) -> fields.List[float]:
    return fields.List(fields.Float(allow_none=True), metadata={"description": description})


class CyclicTestResult(Result):
    displacement_mm = _series("Imposed on a brace or a damper")
    rotation_rad = _series("Imposed on a joint")
    drift_rad = _series("Imposed on a beam")
    dt_s = nullable_number("Null if the request gives no time")
    force_kn = _series("At each sample; of a beam, its shear")
    moment_knm = _series("Of a joint, at each sample")
    cycles = fields.List(fields.Nested(Cycle), required=True)
    defaults = fields.Dict(fields.String(), required=True, metadata={"description": "Those applied, by path"})
