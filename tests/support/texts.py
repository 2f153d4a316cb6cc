"""Finds the texts that need Japanese, in the source and in the declarations."""

import ast
import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import jinja2

from rules.catalogue import constants_of
from rules.engine import Caution, Choice
from rules.engine.layout import LABELS
from rules.engine.messages import Message
from rules.engine.terms import Named
from rules.mortar_brb import target
from rules.registry import BUILT_IN, CAVEAT, OF_JOBS
from services.foundations.language import translator
from services.server.pages.forms.controls import sections_of

ROOT = Path(__file__).parents[2]
TRANSLATING = {"_", "translate"}
# These speak to programs and operators, in English only.
ENGLISH_ONLY = (
    "services/cli/",
    "services/scripting/",
    "services/worker/",
    "services/foundations/settings.py",
    "services/server/embedded.py",
    "services/server/monitoring/",
)


class Text(NamedTuple):
    code: str | None  # a label has none
    english: str
    file: str

    @property
    def area(self) -> str:
        """The first two folders of its file name the catalogue that holds it."""
        return ".".join(PurePosixPath(self.file).parent.parts[:2])


def wanted() -> list[Text]:
    """Every text that can reach a page or a sheet."""
    labels = [text for text in (*declared(), *marked()) if re.search("[A-Za-z][a-z]", text.english)]
    return [text for text in messages() if not text.file.startswith(ENGLISH_ONLY)] + labels


def messages() -> Iterator[Text]:
    for file, call in _calls({"Message"}):
        match call.args:
            case [ast.Constant(value=code), ast.Constant(value=english)]:
                yield Text(code, english, file)
    for kind in (*BUILT_IN, *OF_JOBS):
        yield from (Text(each.id, each.message, _file_of(kind)) for each in kind.all_of(Caution))


def unextractable() -> Iterator[str]:
    """Yields the file of each `Message` whose code or template is not a literal."""
    for file, call in _calls({"Message"}):
        if not all(isinstance(argument, ast.Constant) for argument in call.args):
            yield file


def declared() -> Iterator[Text]:
    yield from (Text(None, english, "rules/registry.py") for english in (CAVEAT, *(each.title for each in LABELS)))
    for example in sorted((ROOT / "services/foundations/examples").glob("*/*.json")):
        yield Text(None, json.loads(example.read_text("utf-8")).get("title", ""), example.relative_to(ROOT).as_posix())
    for declaration in vars(target).values():
        if isinstance(declaration, Named):
            yield Text(None, declaration.title, "rules/mortar_brb/target.py")
    for kind in BUILT_IN:
        yield from (Text(None, section.title, _file_of(kind)) for section in sections_of(kind.layout, translator("en")))
    for kind in (*BUILT_IN, *OF_JOBS):
        yield from (Text(None, each, _file_of(kind)) for each in _labels_of(kind) if not isinstance(each, Message))


def _labels_of(kind) -> Iterator[str]:
    yield from (kind.title, kind.source, *kind.not_checked)
    for item in (*kind.declarations, *kind.rules, *constants_of(kind)):
        for name in ("title", "origin", "source", "tested"):
            if isinstance(text := getattr(item, name, None), str):
                yield text
        if isinstance(item, Choice):
            yield from item.options


def _file_of(kind) -> str:
    return f"rules/{kind.name}/__init__.py" if (ROOT / "rules" / kind.name).is_dir() else "rules/registry.py"


def marked() -> Iterator[Text]:
    """Yields the text of each `_("…")`."""
    for path in sorted((ROOT / "services").rglob("*.html")):
        for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Call):
            if getattr(call.node, "name", None) in TRANSLATING and call.args:
                file = path.relative_to(ROOT).as_posix()
                yield from (Text(None, english, file) for english in _template_texts(call.args[0]))
    for file, call in _calls(TRANSLATING):
        yield from (Text(None, english, file) for first in call.args[:1] for english in _python_texts(first, file))


@cache
def _modules() -> dict[str, ast.Module]:
    files = (file for package in ("calc", "rules", "api_spec", "services") for file in (ROOT / package).rglob("*.py"))
    return {file.relative_to(ROOT).as_posix(): ast.parse(file.read_text("utf-8")) for file in sorted(files)}


def _calls(names: set[str]) -> Iterator[tuple[str, ast.Call]]:
    for file, tree in _modules().items():
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            if (getattr(call.func, "id", None) or getattr(call.func, "attr", None)) in names:
                yield file, call


def _python_texts(node: ast.expr, file: str) -> Iterator[str]:
    match node:
        case ast.Constant(value=str(text)):
            yield text
        case ast.IfExp(body=first, orelse=second):
            yield from (*_python_texts(first, file), *_python_texts(second, file))
        case ast.Name(id=name):  # a constant of the module
            for statement in _modules()[file].body:
                match statement:
                    case ast.Assign(targets=[ast.Name(id=target)], value=ast.Constant(value=str(text))) if (
                        target == name
                    ):
                        yield text


def _template_texts(node: jinja2.nodes.Node) -> Iterator[str]:
    if isinstance(node, jinja2.nodes.Const):
        yield node.value
    elif isinstance(node, jinja2.nodes.CondExpr):
        yield from (*_template_texts(node.expr1), *_template_texts(node.expr2))
