"""The audit trail on the wire."""

import marshmallow as ma
from marshmallow import fields

from api_spec.base import PageQuery, Request, Text, page_of


class Event(ma.Schema):
    project = fields.String(required=True)
    sequence = fields.Integer(required=True)
    at = fields.DateTime(required=True)
    actor = fields.String(required=True)
    action = fields.String(required=True)
    job = fields.String(required=True, allow_none=True)
    details = fields.Dict(required=True)
    previous = fields.String(required=True, metadata={"description": "The hash of the event before"})
    hash = fields.String(required=True, metadata={"description": "SHA-256 of the other fields as canonical JSON"})


class EventQuery(PageQuery):
    project = Text()
    job = Text("A job's id")
    action = Text("Such as `job.finished`")


class VerifyQuery(Request):
    project = Text()


class Break(ma.Schema):
    project = fields.String(required=True, allow_none=True)
    sequence = fields.Integer(required=True, allow_none=True)
    job = fields.String(required=True, allow_none=True)
    reason = fields.String(required=True)


class Verification(ma.Schema):
    valid = fields.Boolean(required=True)
    events = fields.Integer(required=True)
    broken = fields.Nested(Break, metadata={"description": "The first broken entry"})


EventPage = page_of(Event)
