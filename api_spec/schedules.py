"""What reading a schedule adds to a request and to its result, for any type of job that takes one."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, NotRequired, TypedDict

from marshmallow import fields

from api_spec.base import ListOf, Number, OneOf, Request, Text
from api_spec.waivers import SubmissionWithWaivers
from rules.engine.bounds import Bounds
from rules.engine.messages import Coded, Message
from rules.engine.result_types import Check, Result
from rules.schedule_doubts import KIND

NOTES = "schedule_notes"
MOST_NOTES = 200  # in each list
CAUSES = {
    "hash": Message("left_out.hash", "It starts with #."),
    "cover": Message("left_out.cover", "It contains no table of members."),
    "no_design_value": Message("left_out.no_design_value", "It contains no design value."),
    "title": Message("left_out.title", "It is a title."),
    "header": Message("left_out.header", "It repeats the header."),
    "total": Message("left_out.total", "It contains totals."),
    "footnote": Message("left_out.footnote", "It is a footnote."),
    "struck": Message("left_out.struck", "It is struck out."),
    "struck_text": Message("left_out.struck_text", "This text is struck out. The rest of the cell was read."),
}
_COUNT = Bounds(at_least=1, whole=True)


class SkippedPart(Request):
    cause = OneOf(CAUSES, required=True)
    sheet = Text()
    row = Number(bounds=_COUNT)
    column = Text()
    text = Text()


class CountedPlace(Request):
    place = Text(longest=500, required=True)
    count = Number(bounds=_COUNT, required=True)


class ScheduleNotes(Request):
    left_out = ListOf(SkippedPart, at_most=MOST_NOTES, required=True)
    left_out_count = Number(bounds=Bounds(at_least=0, whole=True), required=True)
    stale_formulas = ListOf(CountedPlace, at_most=MOST_NOTES, required=True)
    skipped_members = ListOf(CountedPlace, at_most=MOST_NOTES, required=True)


def notes_field() -> fields.Nested:
    """Only kentei writes it, so the options of an upload must not have this field."""
    about = "What kentei noticed in the schedule that the members came from. Keep it if you submit a job's input again"
    return fields.Nested(ScheduleNotes, metadata={"description": about})


class SubmissionFromSchedule(SubmissionWithWaivers):
    """A request whose members may have come from a schedule."""

    schedule_notes = notes_field()

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        return [*super().subjects(request), {"kind": KIND.name}]


class LeftOut(Coded):
    """A sheet, a column, a row or a cell of a schedule that was not read."""

    sheet: NotRequired[str]
    row: NotRequired[int]
    column: NotRequired[Annotated[str, "The letters of the column"]]
    text: NotRequired[Annotated[str, "The heading, or the start of the content"]]
    message: Annotated[str, "Why it was left out"]


class ScheduleFindings(TypedDict):
    checks: Annotated[list[Check], "The rules on the schedule that do not pass"]
    left_out: Annotated[list[LeftOut], "At most 200: sheets first, then columns, rows and cells"]
    left_out_count: Annotated[int, "The number of all parts that were left out, including those that are not listed"]


class ResultFromSchedule(Result):
    schedule: NotRequired[Annotated[ScheduleFindings, "Present if a part of a schedule was left out or is doubtful"]]
