"""Waivers on the wire."""

from collections.abc import Iterable, Mapping
from typing import Any

import marshmallow as ma

from api_spec.base import ListOf, Request, Submission, Text, refuse
from rules import waivers


class Waiver(Request):
    rule = Text("A rule's id", required=True)
    mark = Text("Without a mark, the waiver covers every member of the rule's kind")
    reason = Text("Kept in the audit trail, and shown with the check", waivers.LONGEST_REASON, required=True)


class SubmissionWithWaivers(Submission):
    waivers = ListOf(Waiver, "The rules that do not count towards the verdict")

    def subjects(self, request: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
        """What the request checks, each with its `kind` and `mark`."""
        return [request["member"]] if "member" in request else request.get("members", ())

    @ma.validates_schema
    def _waivers_match(self, request: Mapping[str, Any], **_: Any) -> None:
        if given := waivers.waivers_in(request):
            subjects = {(subject["kind"], subject.get("mark")) for subject in self.subjects(request)}
            refuse(*waivers.waiver_faults(given, subjects))
