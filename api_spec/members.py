"""Members on the wire. Their JSON Schemas are generated from the kinds' declarations."""

from typing import Any, ClassVar

import marshmallow as ma
from marshmallow import fields

from api_spec.base import Checked, OneOf, json_schema_of, refuse
from rules.catalogue import describe_field
from rules.engine import Choice, Flag, Input, Kind, Rows
from rules.engine.json_types import Json
from rules.engine.layout import Label, Layout
from rules.engine.quoting import shown
from rules.engine.values import LONGEST_NAME
from rules.engine.verdicts import CheckVerdict, Verdict, word
from rules.members import faults_under, member_faults
from rules.registry import kinds

VERDICTS = [word(verdict) for verdict in Verdict]
MEMBER = {"$ref": "#/components/schemas/Member"}


class Members(Checked):
    """Validated as one batch, which is many times quicker than a nested schema for each member."""

    json_schema: ClassVar[Json] = {"type": "array", "items": MEMBER, "minItems": 1}  # type: ignore[misc]

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, list):
            raise ma.ValidationError(f"must be a list, not {shown(value)}")
        if self.required and not value:
            raise ma.ValidationError("must have at least one member")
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


def nullable_number(description: str) -> fields.Float:
    return fields.Float(required=True, allow_none=True, metadata={"description": description})


class Check(ma.Schema):
    rule = fields.String(required=True)
    version = fields.Integer(required=True)
    verdict = OneOf([word(verdict) for verdict in CheckVerdict], required=True)
    demand = nullable_number("Null if it is unbounded or cannot be computed")
    capacity = nullable_number("Null if it cannot be computed")
    unit = fields.String(required=True)
    ratio = nullable_number("Demand over capacity, unrounded. A failing check with null has no finite ratio")
    reason = fields.String(metadata={"description": "Why the check is not checked, is waived or has no ratio"})
    doubt = fields.String(metadata={"description": "What a waived rule found in the request"})
    advisory = fields.Boolean(metadata={"description": "The check decides nothing"})
    run = fields.Integer(metadata={"description": "In an analysis, the index of the worst run"})
    storey = fields.Integer(metadata={"description": "The worst storey, counted from 1"})
    placement = fields.String(metadata={"description": "The path of the brace, joint or spring at its worst"})
    observed = fields.Dict(fields.String(), fields.Float(allow_none=True), metadata={"description": "Measured there"})


class Notice(ma.Schema):
    id = fields.String(required=True)
    message = fields.String(required=True)
    field = fields.String(metadata={"description": "The input or quantity concerned"})
    value = fields.Float(allow_none=True, metadata={"description": "Of a field outside its tested range"})
    range = fields.List(fields.Float(allow_none=True), metadata={"description": "The ends of that range"})


class Proposal(ma.Schema):
    """What a hint or a sizing's candidate gives up, compared with the member that was given."""

    warnings = fields.List(fields.Nested(Notice), metadata={"description": "About the change"})
    outside_tested_range = fields.List(fields.String(), metadata={"description": "Fields that the change takes there"})


class Hint(Proposal):
    path = fields.String(required=True)
    old = fields.Raw(required=True, data_key="from")
    new = fields.Raw(required=True, data_key="to")
    governing = fields.String(required=True, allow_none=True)
    ratio = nullable_number("Of the governing rule, after the change")
    message = fields.String(required=True)
    note = fields.String(metadata={"description": "What to confirm before adopting it"})


class MemberResult(ma.Schema):
    kind = fields.String(required=True)
    mark = fields.String(required=True)
    external_id = fields.String()
    verdict = OneOf(VERDICTS, required=True)
    reason = fields.String(metadata={"description": "Why a brace of a model is not checked. Its kind is `unknown`"})
    waived = fields.Integer(required=True)
    governing = fields.String(required=True, allow_none=True)
    ratio = nullable_number("Of the governing rule")
    quantities = fields.Dict(fields.String(), fields.Float(allow_none=True), required=True)
    defaults = fields.Dict(fields.String(), required=True, metadata={"description": "Those applied, by path"})
    warnings = fields.List(fields.Nested(Notice), required=True)
    checks = fields.List(fields.Nested(Check), required=True)
    hints = fields.List(fields.Nested(Hint), metadata={"description": "On request, if it fails. Smallest first"})
    hints_note = fields.String(metadata={"description": "Why there is no hint"})


Summary = ma.Schema.from_dict(
    {name: fields.Integer(required=True) for name in ("members", *VERDICTS, "waived")}, name="Summary"
)


class Pack(ma.Schema):
    name = fields.String(required=True)
    version = fields.String(required=True)


class Result(ma.Schema):
    """What the result of every type of job has."""

    verdict = OneOf(VERDICTS, required=True)
    engine_version = fields.String(required=True)
    packs = fields.List(fields.Nested(Pack), required=True, metadata={"description": "The rule packs installed"})
    rule_versions = fields.Dict(
        fields.String(), fields.Integer(), metadata={"description": "Of every rule of its kinds, listed or not"}
    )
    not_checked = fields.Dict(
        fields.String(), fields.List(fields.String()), metadata={"description": "By kind, what no rule examines"}
    )
    summary = fields.Nested(Summary, required=True)
    members = fields.List(fields.Nested(MemberResult), required=True)
