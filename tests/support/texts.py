"""The English texts that a reader can meet: declared, written in the source, or met by running input."""

import ast
import json
import random
import re
from functools import cache
from pathlib import Path

import jinja2

from rules.catalogue import constants_of
from rules.engine import Choice, Observed
from rules.engine.cases import check_cases
from rules.engine.layout import LABELS
from rules.members import check_members, member_faults
from rules.registry import BUILT_IN, CAVEAT, OF_JOBS
from rules.waivers import Waiver, Waivers, waiver_faults
from services.foundations.errors import Refusal
from tests.rules.generators import changed, random_cases, random_members

ROOT = Path(__file__).parents[2]
VALUE = "…"  # stands for whatever an f-string puts in
TRANSLATING = {"_", "translate"}
# The calls that take a message, with its position.
REPORTING = {"Fault": 1, "require": 1, "refuse": 0, "ValidationError": 0, "Broken": 0, "BadCell": 0} | {
    refusal.__name__: 0 for refusal in Refusal.__subclasses__() if refusal.__name__ != "Misconfigured"
}
# These speak to programs and operators, in English only.
ENGLISH_ONLY = ("services/cli/", "services/scripting/", "services/worker/", "services/foundations/settings.py")


def declared():
    yield from (CAVEAT, *(label.title for label in LABELS))
    for example in sorted((ROOT / "services/foundations/examples").glob("*/*.json")):
        yield json.loads(example.read_text("utf-8")).get("title", "")
    for kind in (*BUILT_IN, *OF_JOBS):
        yield from (kind.title, kind.source, *kind.not_checked)
        for item in (*kind.declarations, *kind.rules, *_findings(kind), *constants_of(kind)):
            for name in ("title", "origin", "source", "tested", "message", "needs"):
                if isinstance(text := getattr(item, name, None), str):
                    yield text
            if isinstance(item, Choice):
                yield from item.options


def _findings(kind):
    return (finding for rule in kind.rules for finding in (*rule.doubts, *rule.advice))


@cache
def modules():
    files = (file for package in ("calc", "rules", "api_spec", "services") for file in (ROOT / package).rglob("*.py"))
    return {file.relative_to(ROOT).as_posix(): ast.parse(file.read_text("utf-8")) for file in sorted(files)}


@cache
def templates():
    files = sorted((ROOT / "services").rglob("*.html"))
    return {file.relative_to(ROOT).as_posix(): jinja2.Environment().parse(file.read_text("utf-8")) for file in files}


def marked():
    """The file and the text of each `_("…")`."""
    for file, tree in templates().items():
        for call in tree.find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", None) in TRANSLATING and call.args:
                yield from ((file, text) for text in _template_texts(call.args[0]))
    yield from _arguments(dict.fromkeys(TRANSLATING, 0))


def reported():
    """The file and the text of each fault and refusal that is written where it is raised."""
    return ((file, text) for file, text in _arguments(REPORTING) if not file.startswith(ENGLISH_ONLY))


def all_strings():
    for tree in modules().values():
        yield from (n.value for n in ast.walk(tree) if isinstance(n, ast.Constant) and isinstance(n.value, str))
    for tree in templates().values():
        yield from (node.value for node in tree.find_all(jinja2.nodes.Const) if isinstance(node.value, str))


@cache
def met():
    """The reasons, warnings and faults of generated members, good and bad."""
    rng, texts = random.Random(1), set()
    for kind in BUILT_IN:
        members = random_members(kind, 1, 100)
        results = check_members(members)
        for rule in kind.rules:
            if rule.rests_on:
                results += check_members(members[:20], Waivers([Waiver(rule.rests_on.id, VALUE)]))
        if kind.all_of(Observed):
            results += [check_cases(kind, member, random_cases(kind, rng, 3), {}) for member in members[:30]]
        texts |= {check.get("reason", "") for result in results for check in result["checks"]}
        texts |= {warning["message"] for result in results for warning in result["warnings"]}
        for field in (*kind.fields, *LABELS):
            bad = [_with(kind.example, field.name, value) for value in _BAD_VALUES]
            texts |= {fault.message for _, fault in member_faults(bad)}
        waivers = [Waiver(rule, VALUE, "B0") for rule in ("x", "building.drif", "building.drift", kind.rules[0].id)]
        texts |= {fault.message for fault in waiver_faults(waivers, [(kind.name, "B1")])}
    return texts


_BAD_VALUES = (None, "", "X" * 300, "\0", "M2", True, [], {}, -1, 0, 1e-20, 1e-3, 1.5, 1e6, 1e20, float("nan"))


def _with(member, path, value):
    return changed(changed(member, {path: 1}), {path: value})


def _arguments(positions):
    for file, tree in modules().items():
        named = {
            target.id: node.value
            for node in tree.body
            if isinstance(node, ast.Assign)
            for target in node.targets
            if isinstance(target, ast.Name)
        }
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            position = positions.get(getattr(call.func, "id", None) or getattr(call.func, "attr", None))
            if position is not None and position < len(call.args):
                yield from ((file, text) for text in _python_texts(call.args[position], named))


def _python_texts(node, named):
    match node:
        case ast.Constant(value=str(text)):
            yield text
        case ast.JoinedStr(values=parts):
            text = "".join(part.value if isinstance(part, ast.Constant) else VALUE for part in parts)
            # A value joined to the last word is an optional ending, such as a suggestion.
            yield re.sub(rf"(?<=[a-z.{VALUE}]){VALUE}$", "", text)
        case ast.IfExp(body=first, orelse=second):
            yield from (*_python_texts(first, named), *_python_texts(second, named))
        case ast.Name(id=name) if name in named:
            yield from _python_texts(named[name], {})


def _template_texts(node):
    if isinstance(node, jinja2.nodes.Const):
        yield node.value
    elif isinstance(node, jinja2.nodes.CondExpr):
        yield from (*_template_texts(node.expr1), *_template_texts(node.expr2))
