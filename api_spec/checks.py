"""The request and the result of a check."""

from collections.abc import Iterable, Mapping
from typing import Any

from marshmallow import fields

from api_spec.base import Boolean, ListOf, OneOf, Request, Submission, Text
from api_spec.members import Members
from api_spec.schedules import ResultFromSchedule, SubmissionFromSchedule, notes_field
from api_spec.waivers import SubmissionWithWaivers

_HINTS = "Give each failing member up to three single changes that make it pass"


class CheckRequest(SubmissionFromSchedule):
    hints = Boolean(_HINTS)
    members = Members("The members, which may be of different kinds. The results are in the same order", required=True)


class _Selection(Request):
    name_contains = Text("Check the model's elements with this in their names")
    id = ListOf(Text(), "Check the model's elements with these ids, such as IFC GlobalIds")


class UploadQuery(Submission, _Selection):
    """These are the options of an uploaded schedule or model. A request in JSON takes none of these."""

    name = Text("The file's name, for the audit trail")
    labels = Text("An object of labels, in JSON", 10_000)  # type: ignore[assignment]
    label = ListOf(Text(), "Such as `revision=B`")
    hints = OneOf(("true", "false"), _HINTS)


class SubmissionOfUploads(SubmissionWithWaivers, _Selection):
    """A request whose members are in a schedule or a model."""

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        """The members are not known yet, so each waiver is taken to have one."""
        return [{"kind": each["rule"].partition(".")[0], "mark": each.get("mark")} for each in request["waivers"]]


class UploadOptions(SubmissionOfUploads):
    hints = Boolean(_HINTS)


class KeptFile(Request):
    sha256 = Text(required=True)


class ModelRequest(UploadOptions):
    """What is stored as the input of a model's check."""

    model = fields.Nested(KeptFile, required=True)
    schedule = fields.Nested(KeptFile)
    schedule_notes = notes_field()


class CheckResult(ResultFromSchedule):
    """A check has its members, and what was noticed in their schedule."""
