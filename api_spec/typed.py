"""Turns the declared type of a result into its schema, so that the two cannot differ."""

from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NotRequired, Union, get_args, get_origin, get_type_hints, is_typeddict

import marshmallow as ma
from marshmallow import fields

from api_spec.base import OneOf

_PLAIN: dict[Any, type[fields.Field[Any]]] = {
    str: fields.String,
    int: fields.Integer,
    float: fields.Float,
    bool: fields.Boolean,
    Any: fields.Raw,
}


def schema_of(declared: Any) -> type[ma.Schema]:
    """`declared` is a TypedDict. An annotation is a field's description, or a dictionary of more JSON Schema."""
    return _schema_of(declared)


@cache  # OpenAPI names each schema once
def _schema_of(declared: Any) -> type[ma.Schema]:
    hints = get_type_hints(declared, include_extras=True)
    own = {name: _field(hint, required=name in declared.__required_keys__) for name, hint in hints.items()}
    return type(declared.__name__, (ma.Schema,), own)


def _field(hint: Any, metadata: dict[str, Any] | None = None, **options: Any) -> fields.Field[Any]:
    origin, arguments, metadata = get_origin(hint), get_args(hint), metadata or {}
    if origin is NotRequired:
        return _field(arguments[0], metadata, **options)
    if origin is Annotated:
        for note in arguments[1:]:
            metadata |= note if isinstance(note, dict) else {"description": note}
        return _field(arguments[0], metadata, **options)
    if origin in (Union, UnionType):
        [present] = (each for each in arguments if each is not NoneType)
        return _field(present, metadata, allow_none=True, **options)
    if origin is Literal:
        return OneOf(arguments, metadata.get("description", ""), **options)
    if origin is list:
        return fields.List(_field(arguments[0]), metadata=metadata, **options)
    if origin is dict:
        values = None if arguments[1] is Any else _field(arguments[1])
        return fields.Dict(fields.String(), values, metadata=metadata, **options)
    if is_typeddict(hint):
        return fields.Nested(schema_of(hint), metadata=metadata, **options)
    return _PLAIN[hint](metadata=metadata, **options)
