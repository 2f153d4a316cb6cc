"""Kinds and rules described as plain data, straight from their declarations."""

from rules.engine import Choice, Constant, Group, Input, Kind, Quantity, Rows, Rule
from rules.engine.fields import Field
from rules.engine.json_types import Json
from rules.engine.plausible import plausible_range
from rules.engine.printing import symbolic
from rules.engine.terms import Named, Term
from rules.engine.tested import tested_range


def describe_kind(kind: Kind) -> Json:
    return {
        "kind": kind.name,
        "title": kind.title,
        "source": kind.source,
        "fields": [describe_field(kind, field) for field in kind.fields],
        "optional_groups": [{"path": group.name, "title": group.title} for group in kind.all_of(Group)],
        "lists": [{"path": rows.name, "title": rows.title, "at_most": rows.at_most} for rows in kind.all_of(Rows)],
        "quantities": [_describe_quantity(quantity) for quantity in kind.quantities],
        "constants": [_describe_name(constant) | {"value": constant.value} for constant in constants_of(kind)],
        "rules": [rule.id for rule in kind.rules],
        "warnings": [{"id": c.id, "when": str(c.when), "message": c.message} for c in kind.cautions],
        "not_checked": list(kind.not_checked),
        "example": kind.example,
    }


def describe_field(kind: Kind, field: Field) -> Json:
    described: Json = {
        "path": field.name,
        "title": field.title,
        "required": field.required,
        "default": str(field.default) if isinstance(field.default, Term) else field.default,
        "limits": [str(limit) for limit in kind.limits if limit.path == field.name],
    }
    if isinstance(field, Input):
        return described | {
            "type": "integer" if field.bounds.whole else "number",
            "symbol": field.symbol,
            "unit": field.unit.label,
            "valid": str(field.bounds),
            "origin": field.origin or None,
            "tested": tested_range(field) or None,
            "plausible": plausible_range(field) or None,
        }
    if isinstance(field, Choice):
        return described | {"type": "choice", "options": list(field.options)}
    return described | {"type": "boolean"}


def describe_rule(rule: type[Rule]) -> Json:
    return {
        "id": rule.id,
        "kind": rule.id.partition(".")[0],
        "version": rule.version,
        "title": rule.title,
        "source": rule.source,
        "role": rule.role.value,
        "applies": str(rule.applies),
        "quiet": rule.quiet,
        "not_checked_when": [str(doubt.when) for doubt in rule.doubts],
        "rests_on": rule.rests_on.id if rule.rests_on else None,
        "unit": rule.unit,
        "demand": _formula(rule.demand),
        "capacity": _formula(rule.capacity),
        "where": [_describe_quantity(step) for step in steps_to(rule.demand, rule.capacity)],
        "tested": rule.tested,
    }


def steps_to(*terms: Term) -> list[Quantity]:
    """The quantities that lead to `terms`, each after those that it uses."""
    steps: dict[Quantity, None] = {}

    def visit(term: Term) -> None:
        for named in term.names():
            if isinstance(named, Quantity) and named not in steps:
                visit(named.definition)
                steps[named] = None

    for term in terms:
        visit(term)
    return list(steps)


def constants_of(kind: Kind) -> list[Constant]:
    terms = [quantity.definition for quantity in kind.quantities]
    terms += [term for rule in kind.rules for term in (rule.demand, rule.capacity)]
    return list(dict.fromkeys(named for term in terms for named in term.names() if isinstance(named, Constant)))


def _formula(term: Term) -> Json:
    return {"text": str(term), "latex": symbolic(term)}


def _describe_name(term: Named) -> Json:
    return {"name": term.name, "symbol": term.symbol, "title": term.title, "unit": term.unit.label}


def _describe_quantity(quantity: Quantity) -> Json:
    return _describe_name(quantity) | {"source": quantity.source, "formula": _formula(quantity.definition)}
