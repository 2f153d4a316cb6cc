"""What programs rely on besides HTTP, each part as a JSON Schema, so that one comparison serves for all."""

import inspect
import json
import re
from dataclasses import fields
from enum import EnumType
from importlib import import_module

import click

from rules import packs
from rules.engine import Choice, Flag, Group, Input, Quantity, Rows, Rule
from rules.engine.units import BY_SUFFIX
from rules.registry import BUILT_IN, all_kinds
from services import scripting
from services.cli import main
from services.cli.exits import Exit
from services.foundations.language import translator
from services.foundations.settings import Settings
from services.server.app import openapi_document
from tests.support.needs import ROOT


def surface():
    parts = {"commands": _command(main), "settings": _settings(), "python": _python(), "results": _results()}
    parts["exit statuses"] = _object({status.name: {"const": status.value} for status in Exit})
    return json.loads(json.dumps(parts | {"openapi": openapi_document()}, default=str))


def headings():
    """A schedule may have a field's title as its heading, so a title that is reworded must still be read."""
    japanese = translator("ja")
    return {
        kind.name: {field.name: [field.title, japanese(field.title)] for field in kind.fields if "[]" not in field.name}
        for kind in BUILT_IN
    }


def _object(properties, required=()):
    return {"properties": properties, "required": list(required)}


def _names(names):
    return _object({name: {} for name in names})


def _command(command):
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    named = {f"argument {place}": each for place, each in enumerate(arguments, 1)}
    named |= {flag: each for each in command.params if each not in arguments for flag in each.opts}
    commands = {name: _command(each) for name, each in getattr(command, "commands", {}).items()}
    required = [name for name, each in named.items() if each.required]
    return _object({name: _parameter(each) for name, each in named.items()} | commands, required)


def _parameter(parameter):
    schema = {"const": "flag" if getattr(parameter, "is_flag", False) else "value"}
    schema |= {} if parameter.multiple else {"maxItems": 1}
    schema |= {"enum": list(parameter.type.choices)} if isinstance(parameter.type, click.Choice) else {}
    return schema | _default(parameter.default)


def _default(value):
    return {"default": value} if isinstance(value, str | int | float) else {}


def _settings():
    """A limit may rise; any other default stays."""
    return _object(
        {
            f"KENTEI_{each.name.upper()}": {"maximum" if each.name.startswith("max_") else "default": each.default}
            for each in fields(Settings)
        }
    )


def _python():
    public = {scripting.__name__: scripting.__all__}
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for module, names in re.findall(r"^\| `(\w+\.[\w.]+)` \|(.*)", page, re.M):
        public[module] = re.findall(r"`(\w+)`", names)
    modules = {
        module: _object({name: _value(getattr(import_module(module), name)) for name in names})
        for module, names in public.items()
    }
    for method in re.findall(r"^\| `client\.(\w+)\(", page, re.M):
        modules[scripting.__name__]["properties"][f"Client.{method}"] = _value(getattr(scripting.Client, method))
    for kind in BUILT_IN:
        for part, classes in (("inputs", Input | Choice | Flag | Group | Rows), ("quantities", Quantity)):
            module = import_module(f"rules.{kind.name}.{part}")
            modules[module.__name__] = _object(
                {
                    name: {"const": getattr(term, "path", None) or term.name}
                    for name, term in vars(module).items()
                    if isinstance(term, classes) and not name.startswith("_")
                }
            )
    units = {suffix: {"const": [unit.label, unit.factor]} for suffix, unit in BY_SUFFIX.items()}
    return _object(modules | {"entry point": {"const": packs.ENTRY_POINT}, "units": _object(units)})


def _value(value):
    if value is Rule:
        declared = inspect.get_annotations(Rule)
        return _names(declared) | {"required": [name for name in declared if not hasattr(Rule, name)]}
    if isinstance(value, EnumType):
        return _names(value.__members__)
    is_ours = getattr(value, "__module__", "").partition(".")[0] in ("calc", "rules", "services")
    if not (is_ours and (inspect.isfunction(value) or inspect.isclass(value))) or _is_error(value):
        return {}
    parameters, properties = inspect.signature(value).parameters.values(), {}
    for place, each in enumerate(parameters):
        properties[each.name] = _default(each.default) | ({} if each.kind is each.KEYWORD_ONLY else {"const": place})
    needed = [each for each in parameters if each.default is each.empty and each.kind is not each.VAR_POSITIONAL]
    return _object(properties, [each.name for each in needed])


def _is_error(value):
    return inspect.isclass(value) and issubclass(value, Exception)


def _results():
    """The names in a result that OpenAPI leaves open."""
    return _object(
        {
            kind.name: _names(
                [*(each.id for each in (*kind.rules, *kind.cautions)), *(q.name for q in kind.quantities)]
            )
            for kind in all_kinds().values()
        }
    )
