"""The catalogue of kinds and rules on the wire."""

import marshmallow as ma
from marshmallow import fields

from api_spec.base import OneOf, Request, Text
from api_spec.formats import LANGUAGES
from api_spec.queries import QueryNumber, page_of
from rules.engine import Bounds, Role


def _words() -> fields.String:
    return fields.String(required=True)


def _list_of(item: type[ma.Schema]) -> fields.List[object]:
    return fields.List(fields.Nested(item), required=True)


class Formula(ma.Schema):
    text = _words()
    latex = _words()


class Constant(ma.Schema):
    name = _words()
    symbol = _words()
    title = _words()
    unit = _words()
    value = fields.Float(required=True)


class Quantity(ma.Schema):
    name = _words()
    symbol = _words()
    title = _words()
    unit = _words()
    source = _words()
    formula = fields.Nested(Formula, required=True)


class Field(ma.Schema):
    path = _words()
    title = _words()
    type = OneOf(("number", "integer", "choice", "boolean"), required=True)
    required = fields.Boolean(
        required=True, metadata={"description": "Whether the field is required when its group is given"}
    )
    default = fields.Raw(required=True, allow_none=True)
    limits = fields.List(fields.String(), required=True)
    options = fields.List(fields.String())
    symbol = fields.String()
    unit = fields.String()
    valid = fields.String()
    origin = fields.String(allow_none=True)
    tested = fields.String(allow_none=True)
    plausible = fields.String(
        allow_none=True, metadata={"description": "The plausible range. A value outside it makes the member incomplete"}
    )


class Part(ma.Schema):
    path = _words()
    title = _words()
    at_most = fields.Integer()


class Caution(ma.Schema):
    id = _words()
    when = _words()
    message = _words()


class Kind(ma.Schema):
    kind = _words()
    title = _words()
    source = _words()
    inputs = fields.List(fields.Nested(Field), required=True, data_key="fields")
    optional_groups = _list_of(Part)
    lists = _list_of(Part)
    quantities = _list_of(Quantity)
    constants = _list_of(Constant)
    rules = fields.List(fields.String(), required=True)
    warnings = _list_of(Caution)
    not_checked = fields.List(fields.String(), required=True)
    example = fields.Dict(required=True)


class Rule(ma.Schema):
    id = _words()
    kind = _words()
    version = fields.Integer(required=True)
    title = _words()
    source = _words()
    role = OneOf([role.value for role in Role], required=True)
    applies = _words()
    quiet = fields.Boolean(
        required=True, metadata={"description": "If true, a result lists the rule only if it does not pass"}
    )
    not_checked_when = fields.List(fields.String(), required=True)
    rests_on = fields.String(required=True, allow_none=True)
    unit = _words()
    demand = fields.Nested(Formula, required=True)
    capacity = fields.Nested(Formula, required=True)
    where = _list_of(Quantity)
    tested = _words()


class RuleQuery(Request):
    kind = Text()


class RuleVersionQuery(Request):
    version = QueryNumber("The answer is 404 unless this version is installed", Bounds(at_least=1, whole=True))


KindPage = page_of(Kind, caveat=_words())
RulePage = page_of(Rule, caveat=_words())


class TemplateQuery(Request):
    format = OneOf(("xlsx", "csv"), load_default="xlsx")
    lang = OneOf(LANGUAGES, "The language of the headings and the notes", load_default="en")
