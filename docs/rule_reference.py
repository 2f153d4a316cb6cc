"""The rule reference, from the catalogue."""

import json
from collections.abc import Iterator

from docs.markup import bullets, code, math, math_block, table
from rules.catalogue import describe_kind, describe_rule
from rules.engine import Observed
from rules.engine.json_types import Json
from rules.engine.units import BY_SUFFIX
from rules.registry import CAVEAT, all_kinds, all_rules

ROLES = {
    "scope": "Scope rule: it decides, but governs only when it fails.",
    "advisory": "Advisory: it is reported, but decides nothing.",
}


def rule_reference() -> Iterator[str]:
    described = [describe_kind(kind) for kind in all_kinds().values()]
    yield "# Rule reference"
    yield CAVEAT
    yield (
        "A check passes when demand / capacity is at most 1. Formulas work in N and mm; inputs and results are in "
        "the unit that ends their name. A stated input outside its tested range gives a warning. One outside its "
        "[plausible range](plausible-values.md) leaves the member `incomplete`."
    )
    yield table(
        ["Kind", "Member", "Rules"],
        ([f"[{code(k['kind'])}](rules/{k['kind']}.md)", k["title"], str(len(k["rules"]))] for k in described),
    )
    endings = ", ".join(f"{code(suffix)} ({unit.label})" for suffix, unit in BY_SUFFIX.items())
    yield f"A name that ends in none of these is a plain number: {endings}."


_METHODS = {
    "building": "../guide/analyses.md",
    "cyclic_test": "validity.md#cyclic-tests",
    "assessment": "../guide/assessments.md#doubts-about-the-results",
    "schedule": "../guide/schedules.md",
}
_NOT_VALIDATED = ("cyclic_test", "assessment", "schedule")


def kind_reference(kind_name: str) -> Iterator[str]:
    kind = describe_kind(all_kinds()[kind_name])
    yield f"# {kind_name}"
    yield f"{kind['title']}. Source: {kind['source']}."
    method = _METHODS.get(kind_name, f"kinds/{kind_name}.md")
    validation = "" if kind_name in _NOT_VALIDATED else f" and the [validation](../validation.md#{kind_name})"
    yield (
        f"The [rule reference](../rules.md) says how to read this page. See also the [method](../{method}){validation}."
    )
    yield "## Fields"
    yield table(["Field", "Symbol", "Meaning", "Default", "Valid", "Plausible", "Tested"], map(_field, kind["fields"]))
    notes = [f"{code(g['path'])} may be left out as a whole. {g['title']}." for g in kind["optional_groups"]]
    notes += [f"{code(r['path'])} is a list of 1 to {r['at_most']} entries. {r['title']}." for r in kind["lists"]]
    if notes:
        yield bullets(notes)
    if kind["constants"]:
        yield "## Constants"
        yield table(
            ["Symbol", "Meaning", "Value"],
            ([math(c["symbol"]), c["title"], f"{c['value']:g} {c['unit']}".strip()] for c in kind["constants"]),
        )
    if observed := all_kinds()[kind_name].all_of(Observed):
        yield "## Values from a run or a test"
        yield table(["Name", "Symbol", "Meaning"], ([code(o.name), math(o.symbol), o.title] for o in observed))
    if kind["quantities"]:
        yield "## Quantities"
    for quantity in kind["quantities"]:
        source = f" ({quantity['source']})" if quantity["source"] else ""
        yield f"{code(quantity['name'])}: {quantity['title']}{source}"
        yield math_block(f"{quantity['symbol']} = {quantity['formula']['latex']}")
    yield "## Rules"
    for name in kind["rules"]:
        yield from _rule(describe_rule(all_rules()[name]))
    if kind["warnings"]:
        yield "## Warnings"
        yield table(
            ["Warning", "When", "Message"], ([code(w["id"]), code(w["when"]), w["message"]] for w in kind["warnings"])
        )
    yield "## Not checked"
    yield bullets(kind["not_checked"])


def _field(field: Json) -> list[str]:
    default = field["default"]
    if default is None:
        default = "required" if field["required"] else "optional"
    else:
        default = code(default if isinstance(default, str) else json.dumps(default))
        default += f" ({field['origin']})" if field.get("origin") else ""
    valid = field.get("valid") or " or ".join(map(code, field.get("options", ("true", "false"))))
    if field["type"] == "integer":
        valid = f"whole, {valid}"
    limits = [code(limit.removeprefix(field["path"] + " ")) for limit in field["limits"]]
    return [
        code(field["path"]),
        math(field.get("symbol", "")),
        field["title"],
        default,
        "; ".join([valid, *limits]),
        field.get("plausible") or "",
        field.get("tested") or "",
    ]


def _rule(rule: Json) -> Iterator[str]:
    yield f"### {rule['id']}"
    yield f"{rule['title']}. Version {rule['version']}. {ROLES.get(rule['role'], '')}".strip()
    if not rule["quiet"] or rule["demand"]["latex"] != "-":
        yield math_block(rf"{rule['demand']['latex']} \;\le\; {rule['capacity']['latex']}")
    facts = {
        "Applies": "always" if rule["applies"] == "always" else f"if {code(rule['applies'])}",
        "Unit": rule["unit"],
        "Rests on": rule["rests_on"] and code(rule["rests_on"]),
        "Source": rule["source"],
        "Evidence": rule["tested"],
    }
    yield bullets(f"{name}: {fact}" for name, fact in facts.items() if fact)
    if rule["not_checked_when"]:
        yield "It is `not_checked` if any of these holds:"
        yield bullets(map(code, rule["not_checked_when"]))
