"""The request and the result of a cyclic test."""

import sys
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Annotated, Any, NotRequired, TypedDict

import marshmallow as ma
from marshmallow import fields

from api_spec.base import (
    ANY_NUMBER,
    Checked,
    ListOf,
    Number,
    OneOf,
    Request,
    Text,
    at_most_one,
    json_schema_of,
    one_of,
    refuse,
)
from api_spec.buildings import SPRING_HARDENING, Overstrength
from api_spec.directions import easier
from api_spec.members import Member
from api_spec.waivers import SubmissionWithWaivers
from calc.cycles import DEAD_BAND_RATIO
from calc.protocols import PROTOCOLS, STEPS_PER_CYCLE
from rules.building.braces import HARDENING_RATIO
from rules.cyclic_doubts import KIND
from rules.engine.bounds import LARGEST, Bounds
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.engine.result_types import Defaults, Result
from rules.engine.values import not_a_list, text_fault

SERIES = ("displacement_mm", "rotation_rad", "drift_rad")
AMPLITUDES = ("amplitude_mm", "amplitude_rad")
COUNT = Bounds(at_least=1, whole=True)
FOR_DAMPERS = "Required for a damper, whose force depends on rate"
PATH_NOT_OPENED = Message("history.path_not_opened", "is not opened by the server. Send the file's content as text")
ONLY_FOR_FILES = Message("history.only_for_files", "is only for a history that is read from a file")


class Samples(Checked):
    """A list of numbers that may be too long for a field apiece."""

    json_schema = {"type": "array", "items": {"type": "number"}, "minItems": 1}  # noqa: RUF012

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list):
            raise ma.ValidationError(not_a_list(value))
        if not value:
            raise ma.ValidationError(Message("no_samples", "must have at least one sample"))
        bad = (i for i, x in enumerate(value) if type(x) not in (float, int) or not -LARGEST <= x <= LARGEST)
        refuse(*(Fault(f"[{i}]", fault) for i in islice(bad, 100) if (fault := ANY_NUMBER.fault(value[i]))))
        return value


class FileText(Checked):
    """The content of a file. Only the limit on a request bounds its length, and its reader judges the rest."""

    json_schema = {"type": "string"}  # noqa: RUF012

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if value != "" and (fault := text_fault(value, sys.maxsize)):
            raise ma.ValidationError(fault)
        return value


class ColumnChoice(Text):
    """A column's heading, or its number."""

    def __init__(self, description: str) -> None:
        super().__init__(description)
        self.json_schema = {"anyOf": [self.json_schema, json_schema_of(COUNT)]}

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, str):
            return super()._deserialize(value, attr, data, **kwargs)
        return Number(bounds=COUNT).deserialize(value)


class ImposedHistory(Request):
    displacement_mm = Samples("The displacements of a brace or a damper")
    rotation_rad = Samples("The rotations of a joint")
    drift_rad = Samples("The drifts of a beam")
    text = FileText("The content of a CSV or a recorder file, in place of a list of samples")
    file = Text("The name of that file. The server never opens it", 4096)
    column = ColumnChoice("The column to read if the file has several. Give its heading, or its number counted from 1")
    unit = Text("The unit of the column, if the file does not state it: mm, m, in, rad, deg, % and so on")
    dt_s = Number(f"{FOR_DAMPERS}, unless the file has a column of times")
    dead_band_ratio = Number(
        "A fraction of the peak. A smaller movement is not counted as a cycle. It does not change the demands",
        Bounds(at_least=0, below=1),
        load_default=DEAD_BAND_RATIO,
    )

    @ma.validates_schema
    def _one_series(self, history: Mapping[str, Any], **_: Any) -> None:
        at_most_one(history, *SERIES, "text")
        if "text" not in history:
            names = ["file"] if "file" in history else [name for name in ("column", "unit") if name in history]
            refuse(*(Fault(name, PATH_NOT_OPENED if name == "file" else ONLY_FOR_FILES) for name in names))


class Sine(Request):
    amplitude_mm = easier("lower", Number("The amplitude for a brace or a damper"))
    amplitude_rad = easier("lower", Number("The amplitude for a joint or a beam"))
    period_s = easier("either", Number(FOR_DAMPERS))
    cycles = easier("lower", Number("", COUNT, required=True))
    steps_per_cycle = Number(
        "The number of steps in one cycle. Use a multiple of 4, so that the peaks are included",
        Bounds(at_least=4, whole=True),
        load_default=STEPS_PER_CYCLE,
    )

    @ma.validates_schema
    def _one_amplitude(self, sine: Mapping[str, Any], **_: Any) -> None:
        at_most_one(sine, *AMPLITUDES)


class ProtocolStep(Request):
    strain = easier("lower", Number("The amplitude, as a fraction; in radians for a joint or a beam", required=True))
    cycles = easier("lower", Number("", COUNT, required=True))


class Protocol(Request):
    steps = ListOf(ProtocolStep, "Give either this or `name`", at_least=1, at_most=10_000)
    name = easier("either", OneOf(PROTOCOLS, "The protocol of that kind's paper, for any brace or damper"))
    final_cycles = easier(
        "lower",
        Number("With `name`, the total number of cycles at the last amplitude, which is 3 %", COUNT),
        when_added=True,
    )
    period_s = easier("either", Number(FOR_DAMPERS))

    @ma.validates_schema
    def _steps_or_name(self, protocol: Mapping[str, Any], **_: Any) -> None:
        one_of(protocol, "steps", "name")
        at_most_one(protocol, "steps", "final_cycles")


class CyclicTestRequest(SubmissionWithWaivers, Overstrength):
    member = Member(required=True)
    hardening_ratio = Number(
        f"The hardening ratio of a bilinear timber or mortar brace. Default: {HARDENING_RATIO}", SPRING_HARDENING
    )
    history = easier(
        "either",
        fields.Nested(ImposedHistory, metadata={"description": "Give exactly one of `history`, `sine` and `protocol`"}),
    )
    sine = fields.Nested(Sine)
    protocol = fields.Nested(Protocol)

    @ma.validates_schema
    def _one_loading(self, request: Mapping[str, Any], **_: Any) -> None:
        one_of(request, "history", "sine", "protocol")

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        return [request["member"], {"kind": KIND.name, "mark": request["member"]["mark"]}]


class Cycle(TypedDict):
    amplitude_mm: NotRequired[Annotated[float, "Half the range, of a brace or a damper"]]
    amplitude_rad: NotRequired[Annotated[float, "Half the range, of a joint or a beam"]]
    energy_knm: Annotated[float | None, "The work done on the member"]
    equivalent_damping: Annotated[float | None, "Null if the cycle is unfinished or has no positive secant stiffness"]
    finished: Annotated[bool, "False if the history ends within the cycle"]


class Loops(TypedDict, total=False):
    """A result has one imposed series and one response."""

    displacement_mm: Annotated[list[float | None], "The displacements imposed on a brace or a damper"]
    rotation_rad: Annotated[list[float | None], "The rotations imposed on a joint"]
    drift_rad: Annotated[list[float | None], "The drifts imposed on a beam"]
    force_kn: Annotated[list[float | None], "The force at each sample. For a beam, it is the shear force"]
    moment_knm: Annotated[list[float | None], "The moment in a joint at each sample"]


class HistoryFile(TypedDict):
    column: Annotated[int, "The column that was read, counted from 1"]
    unit: Annotated[str, "The unit from which it was converted"]


class HistorySource(TypedDict, total=False):
    history_file: Annotated[HistoryFile, "How the file was read, if the history came from one"]


class CyclicTestResult(Result, Loops, HistorySource):
    dt_s: Annotated[float | None, "Null if the request gives no time"]
    cycles: list[Cycle]
    defaults: Defaults
