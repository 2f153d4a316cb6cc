"""The fields, formulas and rules of each kind, from its declarations."""

import json
from collections.abc import Iterator
from importlib import import_module

from docs.markup import bullets, code, math, math_block, table
from rules.catalogue import describe_kind, describe_rule
from rules.engine import Choice, Flag, Group, Implausible, Input, Kind, Listed, Observed, Quantity, Rows, Rule
from rules.engine.json_types import Json
from rules.engine.plausible import is_plausible_inputs, plausible_range
from rules.engine.terms import Named
from rules.engine.units import BY_SUFFIX
from rules.registry import CAVEAT, all_kinds, kinds

ROLES = {
    "scope": "This is a [scope rule]({glossary}).",
    "advisory": "This rule is advisory: it is reported, but it does not count towards the verdict.",
}
# The rules on a whole job, with the page that explains them. Those with few rules are sections of the overview.
OWN_PAGES = {"building": "../analysis.md", "assessment": "../assessment.md"}
SECTIONS = {"cyclic_test": "cyclic-test.md", "schedule": "schedule-files.md"}

COLUMNS = [
    ["Field", "The path of the field in a request. It is also the heading of its column in a schedule"],
    ["Python", "The name by which a [rule pack](../python.md#rule-packs) imports the field"],
    [
        "Default",
        "The value that is used if you give none. Its [origin](glossary.md#input-values--入力値) is in brackets",
    ],
    ["Valid", "Any other value is an error, and the request is refused"],
    ["Plausible", "Any other value is [probably a mistake](validity.md#members), and makes the member `incomplete`"],
    ["Tested", "The range of the specimens in the source. Any other value gives a warning"],
]


def rule_reference() -> Iterator[str]:
    yield "# Kinds and rules"
    yield CAVEAT
    yield table(["Kind", "What it checks", "Rules"], map(_overview, all_kinds().values()))
    yield "## How to read the page of a kind"
    yield (
        "The page of each kind of member explains its method and its assumptions. It then lists its fields, the "
        "quantities that are calculated from them, its rules and its warnings. The table of fields has these columns:"
    )
    yield table(["Column", "Meaning"], COLUMNS)
    yield (
        "Each rule is printed as demand ≤ capacity. It passes if the demand divided by the capacity is at most 1. "
        "In a message, a word in braces, such as `{field}`, stands for a value that is filled in."
    )
    yield "## Units"
    yield (
        "The end of a name gives the unit of an input or a result. In a member, a name with none of the following "
        "endings is a number without a unit. Inside the formulas, all values are in N and mm."
    )
    yield table(["Ending", "Unit"], ([code(suffix), unit.label] for suffix, unit in BY_SUFFIX.items()))
    for name, page in SECTIONS.items():
        kind = all_kinds()[name]
        yield f"## {name}"
        yield f"{kind.title}. [Its own page]({page}) has the details. The rules examine these values:"
        yield _provided(kind)
        for rule in kind.rules:
            yield from _rule(rule, "glossary.md")


def _overview(kind: Kind) -> list[str]:
    page = (
        f"#{kind.name}" if kind.name in SECTIONS else f"{'kinds' if kind.name in kinds() else 'rules'}/{kind.name}.md"
    )
    return [f"[{code(kind.name)}]({page})", kind.title, str(len(kind.rules))]


def member_reference(name: str) -> Iterator[str]:
    yield from _declarations(kinds()[name], python_names(name))


def job_reference(name: str) -> Iterator[str]:
    kind = all_kinds()[name]
    yield f"# {kind.title} ({code(name)})"
    yield f"These rules apply to a whole job, and not to one member. [This page]({OWN_PAGES[name]}) describes the job."
    yield from _declarations(kind, {})


def python_names(kind: str) -> dict[str, str]:
    """The names that a rule pack may import, by the name of the field or the quantity."""
    found: dict[str, list[str]] = {}
    for part, classes in (("inputs", (Input, Choice, Flag, Group, Rows)), ("quantities", (Quantity,))):
        for name, term in vars(import_module(f"rules.{kind}.{part}")).items():
            if isinstance(term, classes) and not name.startswith("_"):
                found.setdefault(term.name, []).append(code(f"{part[0]}.{name}"))
    return {name: ", ".join(names) for name, names in found.items()}


def _declarations(kind: Kind, python: dict[str, str]) -> Iterator[str]:
    described = describe_kind(kind)
    if kind.fields:
        yield "## Fields"
        yield from _fields(described, python)
    if described["constants"]:
        yield "## Constants"
        rows = ([math(c["symbol"]), c["title"], f"{c['value']:g} {c['unit']}".strip()] for c in described["constants"])
        yield table(["Symbol", "Meaning", "Value"], rows)
    if _provided_terms(kind):
        yield "## Values that the job provides"
        if python:
            yield "An analysis, a cyclic test or an assessment calculates these values. They are not fields."
        yield _provided(kind)
    if kind.quantities:
        yield "## Quantities"
    for quantity, term in zip(described["quantities"], kind.quantities, strict=True):
        yield _sentences(
            f"{_named(term.name, python)}: {term.title}.",
            term.source and f"Source: {term.source}.",
            term.plausible and f"Plausible range: {plausible_range(term)}.",
        )
        yield math_block(f"{term.symbol} = {quantity['formula']['latex']}")
    yield "## Rules"
    for rule in kind.rules:
        yield from _rule(rule, "../glossary.md")
    if kind.cautions:
        yield "## Warnings"
        rows = ([code(w["id"]), code(w["when"]), w["message"]] for w in described["warnings"])
        yield table(["Warning", "It is given when", "Message"], rows)
    yield "## Not checked"
    yield "No rule checks the following. You must check them in another way."
    yield bullets(kind.not_checked)


def _fields(kind: Json, python: dict[str, str]) -> Iterator[str]:
    imports = f"`from rules.{kind['kind']} import inputs as i, quantities as q`"
    yield _sentences(
        "[Kinds and rules](../rules.md#how-to-read-the-page-of-a-kind) explains the columns.",
        python and f"The Python names assume {imports}.",
    )
    headings = ["Field", "Symbol", "Meaning", "Default", "Valid", "Plausible", "Tested"]
    if python:
        yield table([*headings, "Python"], ([*_field(f), python.get(f["path"], "")] for f in kind["fields"]))
    else:
        yield table(headings, map(_field, kind["fields"]))
    notes = [
        f"{_named(group['path'], python)}: {group['title']}. You may leave out this whole group."
        for group in kind["optional_groups"]
    ]
    notes += [
        f"{_named(rows['path'], python)}: {rows['title']}. This is a list of 1 to {rows['at_most']} entries."
        for rows in kind["lists"]
    ]
    if notes:
        yield bullets(notes)


def _field(field: Json) -> list[str]:
    default = field["default"]
    if default is None:
        default = "required" if field["required"] else "optional"
    else:
        default = code(default if isinstance(default, str) else json.dumps(default))
        default += f" ({field['origin']})" if field.get("origin") else ""
    valid = field.get("valid") or " or ".join(map(code, field.get("options", ("true", "false"))))
    if field["type"] == "integer":
        valid = f"a whole number, {valid}"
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


def _provided_terms(kind: Kind) -> list[Named]:
    return [term for term in kind.declarations if isinstance(term, Observed | Listed)]


def _provided(kind: Kind) -> str:
    terms = _provided_terms(kind)
    headings = ["Name", "Symbol", "Meaning", *(["Plausible"] if any(term.plausible for term in terms) else [])]
    rows = ([code(term.name), math(term.symbol), term.title, plausible_range(term)] for term in terms)
    return table(headings, (row[: len(headings)] for row in rows))


def _rule(declared: type[Rule], glossary: str) -> Iterator[str]:
    rule = describe_rule(declared)
    role = ROLES.get(rule["role"], "").format(glossary=f"{glossary}#checks-and-verdicts--検定と判定")
    yield f"### {rule['id']}"
    yield _sentences(f"{rule['title']}.", f"Version {rule['version']}.", role)
    if not rule["quiet"] or rule["demand"]["latex"] != "-":
        yield math_block(rf"{rule['demand']['latex']} \;\le\; {rule['capacity']['latex']}")
    facts = {
        "Applies": "always" if rule["applies"] == "always" else f"if {code(rule['applies'])}",
        "Unit": rule["unit"],
        "Valid only if this rule passes": rule["rests_on"] and code(rule["rests_on"]),
        "Source": rule["source"],
        "Evidence": rule["tested"],
    }
    yield bullets(f"{name}: {fact}" for name, fact in facts.items() if fact)
    yield from _doubts(declared)


def _doubts(rule: type[Rule]) -> Iterator[str]:
    doubts, introduction = list(rule.doubts), "The rule is `not_checked` in these cases:"
    if is_plausible_inputs(rule.id):  # the tables above give the ranges
        yield "The rule is `not_checked` if a value is outside the plausible range that this page gives for it."
        doubts = [doubt for doubt in doubts if isinstance(doubt, Implausible)]
        introduction = "It is also `not_checked` in these cases:"
    if doubts:
        yield introduction
        yield table(["Condition", "Message"], ([code(str(doubt.when)), doubt.message] for doubt in doubts))


def _named(name: str, python: dict[str, str]) -> str:
    return f"{code(name)} (Python: {python[name]})" if name in python else code(name)


def _sentences(*parts: object) -> str:
    return " ".join(str(part) for part in parts if part)
