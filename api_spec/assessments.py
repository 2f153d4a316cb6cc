"""The request and the result of an assessment."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, NotRequired, TypedDict

import marshmallow as ma
from marshmallow import fields

from api_spec.analyses import Limits
from api_spec.base import ANY_NUMBER, ListOf, Number, Remark, Request, Text, at_most_one, refuse
from api_spec.checks import KeptFile, SubmissionOfUploads
from api_spec.cyclic_tests import SERIES, Samples
from api_spec.members import Members
from api_spec.result_files import TIME_STEP, ResultFile
from api_spec.schedules import ResultFromSchedule, notes_field
from api_spec.waivers import SubmissionWithWaivers
from rules import assessment, building, schedule_doubts
from rules.engine.bounds import NOT_NEGATIVE
from rules.engine.faults import MOST_FAULTS, Fault
from rules.engine.messages import Message
from rules.engine.result_types import Defaults, Notice, RuleOutcome, VerdictWord
from rules.engine.values import not_an_object, text_fault

FORCES = ("force_kn", "moment_knm")
MOST_FILES = 10_000
_MEMBERS = "With unique marks, unless each of those that share a mark has an `external_id`"


class ByName(fields.Dict):
    """An object whose keys are the user's own names."""

    def __init__(self, item: type[ma.Schema], description: str) -> None:
        super().__init__(values=fields.Nested(item), metadata={"description": description})
        self.item = item()

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, dict):
            raise ma.ValidationError(not_an_object(value))
        entries, messages = {}, dict[str, Any]()
        for name, entry in value.items():
            try:
                if fault := text_fault(name):
                    raise ma.ValidationError(fault)
                entries[name] = self.item.load(entry)
            except ma.ValidationError as error:
                messages[name] = error.messages
                if len(messages) >= MOST_FAULTS:
                    break
        if messages:
            raise ma.ValidationError(messages)
        return entries


class _OneOfEach(Request):
    @ma.validates_schema
    def _history_or_envelope(self, element: Mapping[str, Any], **_: Any) -> None:
        for name in (*SERIES, *FORCES):
            at_most_one(element, name, f"max_{name}")
            at_most_one(element, name, f"min_{name}")


ElementSeries = _OneOfEach.from_dict(
    {name: Samples("A history") for name in (*SERIES, *FORCES)}
    | {f"{end}_{name}": Number("Of an envelope", ANY_NUMBER) for name in (*SERIES, *FORCES) for end in ("max", "min")},
    name="ElementSeries",
)


class StoreySeries(Request):
    drift_rad = Samples("A history, in place of the other two")
    peak_drift_rad = Number("", ANY_NUMBER)
    residual_drift_rad = Number("With `peak_drift_rad`", ANY_NUMBER)

    @ma.validates_schema
    def _history_or_peak(self, storey: Mapping[str, Any], **_: Any) -> None:
        at_most_one(storey, "drift_rad", "peak_drift_rad")
        at_most_one(storey, "drift_rad", "residual_drift_rad")
        if "residual_drift_rad" in storey and "peak_drift_rad" not in storey:
            refuse(Fault("peak_drift_rad", Message("assessment.peak_needed", "is required with residual_drift_rad")))


class LoadCase(Request):
    name = Text(required=True)
    dt_s = Number("Required for a damper's history, and with either of the two times below", TIME_STEP)
    duration_s = Number("How long the case should last. A shorter history is incomplete")
    free_vibration_s = Number("The time at its end in which the ground is still, for residual drifts", NOT_NEGATIVE)
    elements = ByName(ElementSeries, "By id. Elongation and tension are positive")
    storeys = ByName(StoreySeries, "By name")


class ElementOfMember(Request):
    id = Text("In the other program", required=True)
    member = Text("The `external_id` or the mark of a member", required=True)
    storey = Text("The name of its storey")


class NamedStorey(Request):
    name = Text(required=True)
    height_mm = Number("Needed only to turn floor displacements into drifts")


def subjects_of(members: Iterable[Mapping[str, Any]]) -> list[tuple[str, str | None]]:
    """The kind and the mark of everything that a waiver may name. A rule on the results may be waived for one mark."""
    marked = [(kind, member["mark"]) for member in members for kind in (member["kind"], assessment.KIND.name)]
    return [*marked, *((each.KIND.name, None) for each in (assessment, building, schedule_doubts))]


class _Assessment(SubmissionWithWaivers):
    elements = ListOf(ElementOfMember, "Without it, an element's id names a member's `external_id`, or else its mark")
    storeys = ListOf(NamedStorey, "From the ground up", at_most=1000)
    cases = ListOf(LoadCase, "Results that the request itself holds")
    results = ListOf(ResultFile, "Files, each sent as a part of a multipart request", at_most=MOST_FILES)
    source = Remark("The program and the model that gave the results")
    limits = fields.Nested(Limits)


class AssessmentRequest(_Assessment):
    members = Members(_MEMBERS, required=True)
    schedule_notes = notes_field()

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        return [{"kind": kind, "mark": mark} for kind, mark in subjects_of(request["members"])]


class AssessmentOptions(_Assessment, SubmissionOfUploads):
    """The request that comes with a schedule or a model, which stands in for `members`."""


class ModelAssessment(AssessmentOptions):
    """What is stored as the input of an assessment whose members come from a model."""

    model = fields.Nested(KeptFile, required=True)
    schedule = fields.Nested(KeptFile)
    schedule_notes = notes_field()


class BuildingCheck(RuleOutcome):
    case: NotRequired[Annotated[str, "The name of the worst case"]]
    storey: NotRequired[Annotated[str, "The name of the worst storey"]]


class AssessedElement(TypedDict):
    id: str
    member: Annotated[str, "Its mark"]
    storey: str | None
    verdict: VerdictWord
    governing: str | None
    ratio: Annotated[float | None, "Of the governing rule"]
    case: Annotated[
        str | None,
        "The worst case for the governing rule. If that rule gives the same ratio in all cases, it is the case with "
        "the largest deformation. Null only if the element has no results, or its member has no design data",
    ]


class AssessedCase(TypedDict):
    name: str
    peak_drift_rad: Annotated[dict[str, float], "By storey"]
    residual_drift_rad: Annotated[dict[str, float], "By storey, without their signs, where they are known"]


class ReadFile(TypedDict):
    file: str
    sha256: str


class SkippedCase(TypedDict):
    file: str
    case: str


class AssessmentResult(ResultFromSchedule):
    checks: Annotated[list[BuildingCheck], "Of the building, and of the results as a whole"]
    warnings: list[Notice]
    defaults: Defaults
    elements: list[AssessedElement]
    storeys: Annotated[list[str], "Those that have drifts, from the ground up as far as that is known"]
    cases: list[AssessedCase]
    unmapped: Annotated[list[str], "Ids in the results that no member covers"]
    files: list[ReadFile]
    skipped: Annotated[list[SkippedCase], "Cases of the files that were not read"]
