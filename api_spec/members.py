"""Members on the wire. Their JSON Schemas are generated from the kinds' declarations."""

from typing import Any, ClassVar, get_args

import marshmallow as ma

from api_spec.base import Checked, json_schema_of, refuse
from rules.catalogue import describe_field
from rules.engine import Choice, Flag, Input, Kind, Rows
from rules.engine.json_types import Json
from rules.engine.layout import Label, Layout
from rules.engine.messages import Message
from rules.engine.result_types import (
    VerdictWord,
)
from rules.engine.values import LONGEST_NAME, not_a_list
from rules.members import faults_under, member_faults
from rules.registry import kinds

VERDICTS = list(get_args(VerdictWord))
MEMBER = {"$ref": "#/components/schemas/Member"}


class Members(Checked):
    """The members are validated as one batch, which is many times quicker than a nested schema for each member."""

    json_schema: ClassVar[Json] = {"type": "array", "items": MEMBER, "minItems": 1}  # type: ignore[misc]

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list):
            raise ma.ValidationError(not_a_list(value))
        if self.required and not value:
            raise ma.ValidationError(Message("no_members", "must have at least one member"))
        refuse(*faults_under("", value))
        return value


class Member(Checked):
    json_schema = MEMBER

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        refuse(*(fault for _, fault in member_faults([value])))
        return value


def member_schemas() -> dict[str, Json]:
    """The OpenAPI components: one for each kind, and `Member` for any of them."""
    references = {name: f"#/components/schemas/{name}" for name in kinds()}
    schemas = {name: _kind_schema(kind) for name, kind in kinds().items()}
    schemas["Member"] = {
        "oneOf": [{"$ref": reference} for reference in references.values()],
        "discriminator": {"propertyName": "kind", "mapping": references},
    }
    return schemas


def _kind_schema(kind: Kind) -> Json:
    schema = _object_schema(kind, kind.layout)
    schema["properties"]["kind"] = {"type": "string", "const": kind.name}
    return schema | {"title": kind.title, "examples": [kind.example]}


def _object_schema(kind: Kind, layout: Layout) -> Json:
    schema: Json = {
        "type": "object",
        "properties": {
            key: _object_schema(kind, child) if isinstance(child, Layout) else _field_schema(kind, child)
            for key, child in layout.children.items()
        },
        "required": layout.required_keys,
        "additionalProperties": False,
    }
    if isinstance(layout.declared, Rows):
        schema = {"type": "array", "items": schema, "minItems": 1, "maxItems": layout.declared.at_most}
    return schema | ({"description": layout.declared.title} if layout.declared else {})


def _field_schema(kind: Kind, field: Input | Choice | Flag | Label) -> Json:
    if isinstance(field, Label):
        return {"type": "string", "minLength": 1, "maxLength": LONGEST_NAME, "description": field.title}
    described = describe_field(kind, field)
    notes = [field.title, *described["limits"]]
    default = field.default
    match field:
        case Input():
            schema = json_schema_of(field.bounds)
            if isinstance(described["default"], str):
                notes.append(f"Default: {field.default}")
                default = None
            if described["tested"]:
                notes.append(f"Tested: {described['tested']}")
        case Choice():
            schema = {"type": "string", "enum": list(field.options)}
        case Flag():
            schema = {"type": "boolean"}
    return schema | {"description": ". ".join(notes)} | ({} if default is None else {"default": default})
