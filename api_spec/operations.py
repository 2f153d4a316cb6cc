"""Errors and health on the wire."""

from typing import Annotated, Any, NotRequired, TypedDict

import marshmallow as ma
from marshmallow import fields

from rules.engine.faults import DescribedFault


class Problem(TypedDict):
    """An RFC 9457 problem document."""

    type: str
    title: str
    status: int
    detail: str
    code: Annotated[str, "Names the cause. It stays the same when the words of `detail` change"]
    arguments: NotRequired[Annotated[dict[str, Any], "The values in `detail`"]]
    errors: NotRequired[list[DescribedFault]]


class Health(ma.Schema):
    status = fields.String(required=True)
