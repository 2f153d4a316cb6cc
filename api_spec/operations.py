"""Errors and health on the wire."""

import marshmallow as ma
from marshmallow import fields


class Fault(ma.Schema):
    path = fields.String(required=True, metadata={"description": "Such as `members[3].core.width_mm`"})
    message = fields.String(required=True)


class Problem(ma.Schema):
    """An RFC 9457 problem document."""

    type = fields.String(required=True)
    title = fields.String(required=True)
    status = fields.Integer(required=True)
    detail = fields.String(required=True)
    errors = fields.List(fields.Nested(Fault))


class Health(ma.Schema):
    status = fields.String(required=True)
