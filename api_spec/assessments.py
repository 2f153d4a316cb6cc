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
_MEMBERS = "The members. If several have the same mark, each of them needs an `external_id`"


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
    {name: Samples("The time history") for name in (*SERIES, *FORCES)}
    | {
        f"{end}_{name}": Number("An extreme value of an envelope", ANY_NUMBER)
        for name in (*SERIES, *FORCES)
        for end in ("max", "min")
    },
    name="ElementSeries",
)


class StoreySeries(Request):
    drift_rad = Samples("The time history of the drift. Give either this or the peak and residual drifts")
    peak_drift_rad = Number("", ANY_NUMBER)
    residual_drift_rad = Number("Give it together with `peak_drift_rad`", ANY_NUMBER)

    @ma.validates_schema
    def _history_or_peak(self, storey: Mapping[str, Any], **_: Any) -> None:
        at_most_one(storey, "drift_rad", "peak_drift_rad")
        at_most_one(storey, "drift_rad", "residual_drift_rad")
        if "residual_drift_rad" in storey and "peak_drift_rad" not in storey:
            refuse(Fault("peak_drift_rad", Message("assessment.peak_needed", "is required with residual_drift_rad")))


class LoadCase(Request):
    name = Text(required=True)
    dt_s = Number(
        "The time step. It is required for a damper's history, and with `duration_s` or `free_vibration_s`", TIME_STEP
    )
    duration_s = Number("The expected duration of the case. A shorter history makes the assessment incomplete")
    free_vibration_s = Number(
        "The time at the end of the case in which the ground is at rest. It is needed for residual drifts", NOT_NEGATIVE
    )
    elements = ByName(ElementSeries, "The results of each element, by its id. Elongation and tension are positive")
    storeys = ByName(StoreySeries, "The drifts of each storey, by its name")


class ElementOfMember(Request):
    id = Text("The id of the element in the other program", required=True)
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
    elements = ListOf(
        ElementOfMember,
        "The member of each element. Without this list, an element's id is matched to a member's `external_id`, "
        "or else to its mark",
    )
    storeys = ListOf(NamedStorey, "The storeys, from the ground upwards", at_most=1000)
    cases = ListOf(LoadCase, "Results that are given in the request itself")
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
    member: Annotated[str, "The mark of the element's member"]
    storey: str | None
    verdict: VerdictWord
    governing: str | None
    ratio: Annotated[float | None, "The ratio of the governing rule"]
    case: Annotated[
        str | None,
        "The worst case for the governing rule. If that rule gives the same ratio in all cases, it is the case with "
        "the largest deformation. Null only if the element has no results, or its member has no design data",
    ]


class AssessedCase(TypedDict):
    name: str
    peak_drift_rad: Annotated[dict[str, float], "One value for each storey"]
    residual_drift_rad: Annotated[dict[str, float], "The absolute value for each storey, where it is known"]


class ReadFile(TypedDict):
    file: str
    sha256: str


class SkippedCase(TypedDict):
    file: str
    case: str


class AssessmentResult(ResultFromSchedule):
    checks: Annotated[list[BuildingCheck], "The checks of the building, and of the results as a whole"]
    warnings: list[Notice]
    defaults: Defaults
    elements: list[AssessedElement]
    storeys: Annotated[list[str], "The storeys that have drifts, from the ground upwards if their order is known"]
    cases: list[AssessedCase]
    unmapped: Annotated[list[str], "The ids of the elements that have no member"]
    files: list[ReadFile]
    skipped: Annotated[list[SkippedCase], "Cases of the files that were not read"]
