"""Finds the declarations in a kind's modules, in whatever containers they are kept."""

import itertools
import sys
from collections import UserString
from collections.abc import Iterable, Iterator, Mapping, MappingView, Sequence, Set
from contextlib import suppress
from types import MemberDescriptorType, ModuleType
from typing import Any, TypeGuard

import numpy as np

from rules.engine.design import Dimension, Override
from rules.engine.fields import Field, Group, Rows
from rules.engine.listed import Listed
from rules.engine.observed import Observed
from rules.engine.plausible import Implausible
from rules.engine.rule import Caution, Limit, Rule
from rules.engine.terms import Quantity

_Declaration = (
    Field | Group | Rows | Quantity | Observed | Listed | Implausible | Limit | Caution | Override | Dimension
)
_OWN_PACKAGES = ("calc", "rules", "api_spec", "services")
_NO_CONTAINER = (ModuleType, str, UserString, bytes, bytearray, memoryview, range, itertools.count)
_NO_NAMESPACES = sys.stdlib_module_names - {"types", "argparse"}  # a logger, say, leads to the whole process
MOST_ITEMS = 10_000  # of an iterator, which may have no end


def is_rule(item: Any) -> TypeGuard[type[Rule]]:
    return isinstance(item, type) and issubclass(item, Rule) and hasattr(item, "id")


def is_own(cls: type) -> bool:
    """Whether kentei defines the class, and not a pack."""
    return _package(cls) in _OWN_PACKAGES


def as_tuple(given: Any) -> tuple[Any, ...]:
    """Turn one item or several into a tuple, which can be read again and is always in the same order."""
    if isinstance(given, set | frozenset):
        return tuple(sorted(given, key=_label))
    if isinstance(given, Mapping):
        return tuple(given.values())
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | type) else (given,)


def declared_in(modules: Sequence[Any], kind: str | None = None) -> list[Any]:
    """What stands alone or in a list comes first, then what lies deeper.

    A deeper rule of another `kind` is left to that kind, since one container may serve several.
    """
    values = [value for module in modules for value in _named_in(module).values()]
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    found = [item for item in items if _is_declaration(item)]
    for item in _Search().within(values):
        owner, dot, _ = item.id.partition(".") if is_rule(item) else ("", "", "")
        if not dot or kind in (None, owner):
            found.append(item)
    return list({id(item): item for item in found}.values())


def unread_in(module: Any) -> Iterator[tuple[str, str]]:
    """The name of each value that could not be searched to its end, with the cause."""
    for name, value in _named_in(module).items():
        search = _Search()
        search.within([value])
        yield from ((name, cause) for cause in search.unread)


class _Search:
    def __init__(self) -> None:
        self.seen: dict[int, Any] = {}  # it keeps each value alive, so that no id is used twice
        self.unread: list[str] = []

    def within(self, values: Iterable[Any]) -> list[Any]:
        found, waiting = list[Any](), list(values)[::-1]
        while waiting:
            if id(value := waiting.pop()) in self.seen:
                continue
            self.seen[id(value)] = value
            if _is_declaration(value):
                found.append(value)
            elif is_rule(type(value)):
                waiting.append(type(value))
            elif issubclass(type(value), set | frozenset):
                found += sorted(self.within(value), key=_label)
            else:
                waiting += self._contents(value)[::-1]
        return found

    def _contents(self, value: Any) -> list[Any]:
        cls = type(value)
        if issubclass(cls, _NO_CONTAINER):
            return []
        if issubclass(cls, np.ndarray):
            return list(value.flat) if value.dtype == object else []
        if issubclass(cls, Mapping):
            return [each for pair in value.items() for each in pair]
        if issubclass(cls, Sequence | Set | MappingView):
            return list(value)
        if issubclass(cls, Iterator) and _package(cls) in ("builtins", "itertools", "collections"):
            items, cause = _read_once(value)
            self.unread += [cause] if cause else []
            return items
        return _attributes(value)


_READ: dict[Iterator[Any], tuple[list[Any], str | None]] = {}


def _read_once(iterator: Iterator[Any]) -> tuple[list[Any], str | None]:
    """Its items, and why there may be more. They are kept, since a module is searched more than once."""
    if iterator not in _READ:
        items = list[Any]()
        try:
            items.extend(itertools.islice(iterator, MOST_ITEMS + 1))
            _READ[iterator] = items, f"it has over {MOST_ITEMS:,} items" if len(items) > MOST_ITEMS else None
        except Exception as error:
            _READ[iterator] = items, f"it raised {error!r}"
    return _READ[iterator]


def _attributes(value: Any) -> list[Any]:
    """List the attributes of a namespace. Kentei's own objects, such as a formula, only refer to others."""
    cls = value if issubclass(type(value), type) else type(value)
    if any(map(is_own, cls.__mro__)):
        return []
    if cls is value:
        return [item for base in reversed(cls.__mro__) for item in _without_dunders(vars(base)).values()]
    if _package(cls) in _NO_NAMESPACES:
        return []
    found = list(_without_dunders(getattr(value, "__dict__", {})).values())
    for slot in _attributes(cls):
        if isinstance(slot, MemberDescriptorType):
            with suppress(AttributeError):  # it was never set
                found.append(slot.__get__(value))
    return [*found, cls]


def _named_in(module: Any) -> dict[str, Any]:
    """A declaration or a container may stand in the place of a module."""
    if _is_declaration(module) or not hasattr(module, "__dict__"):
        return {"modules": module}
    return _without_dunders(vars(module))


def _without_dunders(names: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in names.items() if not (name.startswith("__") and name.endswith("__"))}


def _is_declaration(item: Any) -> bool:
    return is_rule(item) or isinstance(item, _Declaration)


def _package(cls: type) -> str:
    return str(cls.__module__).partition(".")[0]


def _label(item: Any) -> tuple[str, str]:
    """Orders the members of a set alike in every process."""
    if isinstance(item, Limit):
        return "Limit", f"{item} if {item.when}"
    if isinstance(item, Implausible):
        return "Implausible", str(item.when)
    named = item.field if isinstance(item, Override | Dimension) else item
    names = (getattr(named, attribute, None) for attribute in ("id", "name", "__name__"))
    return type(item).__name__, next((name for name in names if isinstance(name, str)), "")
