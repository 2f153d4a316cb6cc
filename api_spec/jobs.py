"""Jobs on the wire."""

from datetime import time

import marshmallow as ma
from marshmallow import fields

from api_spec import trail
from api_spec.base import OneOf, Text
from api_spec.formats import EXPORTS, LANGUAGES
from api_spec.job_types import REGISTRY
from api_spec.labels import LabelFilter
from api_spec.members import VERDICTS
from api_spec.queries import PageQuery, QueryFlag, QueryMoment, page_of
from api_spec.statuses import Status
from api_spec.typed import schema_of
from rules.engine.faults import DescribedFault
from rules.engine.result_types import MemberResult, Result

STATUSES = tuple(map(str, Status))
JOB_TYPES = tuple(each.name for each in REGISTRY)
DECISIONS = {"approved": "approve", "rejected": "reject", "none": None}  # by the word of the filter


Receipt = schema_of(trail.Receipt)


class Job(ma.Schema):
    id = fields.String(required=True)
    type = OneOf(JOB_TYPES, required=True)
    project = fields.String(required=True)
    title = fields.String(required=True, allow_none=True)
    labels = fields.Dict(fields.String(), fields.String(), required=True)
    status = OneOf(
        STATUSES, "A job whose design fails is `done`. `error` means that no result could be calculated", required=True
    )
    progress = fields.Float(required=True)
    verdict = fields.String(required=True, allow_none=True, validate=ma.validate.OneOf([*VERDICTS, None]))
    waived = fields.Integer(required=True, metadata={"description": "How many checks are waived"})
    review = fields.Nested(schema_of(trail.LatestReview), required=True, allow_none=True)
    outdated_rules = fields.List(
        fields.String(),
        required=True,
        metadata={"description": "The rules that were corrected or added since the result, and that apply to the job"},
    )
    error = fields.String(required=True, allow_none=True)
    error_code = fields.String(required=True, allow_none=True, metadata={"description": "Names the cause of `error`"})
    errors = fields.List(
        fields.Nested(schema_of(DescribedFault)),
        required=True,
        metadata={"description": "The faults that the worker found in the input"},
    )
    attempts = fields.Integer(required=True)
    submitted_by = fields.String(required=True)
    submitted_at = fields.DateTime(required=True)
    finished_at = fields.DateTime(required=True, allow_none=True)
    input_sha256 = fields.String(required=True)
    result_sha256 = fields.String(required=True, allow_none=True)
    receipt = fields.Nested(
        Receipt,
        required=True,
        metadata={"description": "The receipt for the latest event of the job, not counting replays"},
    )
    links = fields.Dict(fields.String(), fields.String(), required=True)


def job_with(result: type[Result]) -> type[ma.Schema]:
    return Job.from_dict({"result": fields.Nested(schema_of(result))}, name=f"JobWith{result.__name__}")


class JobQuery(PageQuery):
    project = Text()
    type = OneOf(JOB_TYPES)
    status = OneOf(STATUSES)
    verdict = OneOf(VERDICTS)
    label = LabelFilter("Such as `revision=B`")
    mark = Text("The result has a member with this mark")
    submitted_by = Text()
    since = QueryMoment("Submitted at or after this date or time. Without a zone, it is in UTC", time.min)
    until = QueryMoment("Submitted at or before this time, or by the end of this date", time.max)
    review = OneOf(tuple(DECISIONS), "The decision of the latest review")
    rule = Text("The id of a rule that was applied to the job")
    outdated = QueryFlag("Whether the job has `outdated_rules`")


class MemberQuery(PageQuery):
    verdict = OneOf(VERDICTS)
    mark = Text()


class ReportQuery(ma.Schema):
    lang = OneOf(LANGUAGES, load_default="en")
    mark = Text("Show only the members with this mark")
    evidence = QueryFlag("Whether to embed the job's evidence and sign the sheet, for `kentei audit verify`")


class ExportQuery(ma.Schema):
    format = OneOf(tuple(EXPORTS), load_default="csv")


JobPage = page_of(Job)
MemberPage = page_of(schema_of(MemberResult))
