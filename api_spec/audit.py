"""The audit trail on the wire."""

from typing import Any

import marshmallow as ma
from marshmallow import fields

from api_spec import trail
from api_spec.base import OneOf, Request, Text
from api_spec.queries import PageQuery, QueryNumber, page_of
from api_spec.typed import schema_of
from rules.engine.bounds import Bounds
from rules.engine.messages import Message


class EventQuery(PageQuery):
    project = Text()
    job = Text("A job's id")
    action = Text("Such as `job.finished`")


class VerifyQuery(Request):
    project = Text()
    sequence = QueryNumber(
        "The sequence number of a receipt that you kept. The audit trail must contain it",
        Bounds(at_least=1, at_most=1e15, whole=True),
    )
    hash = Text("The hash of the same receipt")

    @ma.validates_schema
    def _whole_receipt(self, given: dict[str, Any], **_: Any) -> None:
        for name, other in (("sequence", "hash"), ("hash", "sequence")):
            if other in given and name not in given:
                raise ma.ValidationError(Message("required_with", "is required with {other}", other=other), name)


class Break(ma.Schema):
    project = fields.String(required=True, allow_none=True)
    sequence = fields.Integer(required=True, allow_none=True)
    job = fields.String(required=True, allow_none=True)
    reason = fields.String(required=True)


class Verification(ma.Schema):
    valid = fields.Boolean(required=True)
    events = fields.Integer(required=True)
    broken = fields.Nested(Break, metadata={"description": "The first broken entry"})


EventPage = page_of(schema_of(trail.Event))


class PublicKey(ma.Schema):
    algorithm = OneOf(("Ed25519",), required=True)
    key_id = fields.String(required=True, metadata={"description": "SHA-256 of the key's 32 bytes"})
    public_key = fields.String(required=True, metadata={"description": "PEM"})


class EvidenceQuery(Request):
    histories = OneOf(("true", "false"), "Whether to include an analysis's time series. The default is `false`")


class Head(trail.Receipt):
    job: str
    histories: bool


class Evidence(ma.Schema):
    """Events, input and result are the very text that was hashed."""

    format = fields.String(required=True)
    events = fields.List(fields.String(), required=True)
    reviews = fields.List(fields.String(), required=True)
    input = fields.String(required=True)
    result = fields.String(required=True, allow_none=True)
    records = fields.List(fields.String(), required=True)
    files = fields.Dict(
        values=fields.String(),
        required=True,
        metadata={"description": "The content of each file in base64, by its SHA-256 hash"},
    )
    public_key = fields.String(required=True)
    head = fields.Nested(schema_of(Head), required=True)


Replay = schema_of(trail.Replay)
