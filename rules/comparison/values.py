"""The inputs of a member or a job by path, and which changes of them make a pass easier."""

import math
import re
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from rules.engine import Input, Kind, Override
from rules.engine.faults import join_path
from rules.engine.fields import Easier
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.paths import value_at
from rules.engine.result_types import MemberResult
from rules.registry import kinds

LIMITS_AND_DEMANDS = ("limits.", "loading.")
_LOWERED = Message("relaxed.lowered", "The value was lowered.")
_RAISED = Message("relaxed.raised", "The value was raised.")
_TURNED_OFF = Message("relaxed.turned_off", "The option was turned off.")
_REMOVED = Message("relaxed.removed", "The input was removed or replaced.")
_CHANGED = Message("relaxed.changed", "The value was changed, which may make a pass easier.")


class Direction(NamedTuple):
    easier: Easier | None  # with None, only its removal makes a pass easier
    default: float | None = None
    when_added: bool = False


ANY_CHANGE = Direction("either", when_added=True)


class Value(NamedTuple):
    path: str
    value: Any
    direction: Direction | None = None
    stated: bool = True


Values: TypeAlias = dict[Hashable, Value]  # by what identifies a value in both jobs, which is mostly its path


class Change(NamedTuple):
    path: str
    before: Any
    after: Any
    relaxes: Message | None


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Give each value with its path. A list of numbers or texts is one value."""
    if isinstance(value, dict):
        for name, inner in value.items():
            if isinstance(inner, dict | list):
                yield from leaves(inner, join_path(path, name))
            else:
                yield f"{path}.{name}" if path else name, inner
    elif isinstance(value, list) and (not value or isinstance(value[0], dict)):
        for index, inner in enumerate(value):
            yield from leaves(inner, f"{path}[{index}]")
    else:
        yield path, value


def without_indices(path: str) -> str:
    return re.sub(r"\[\d*]", "", path)


def values_of(stated: Json, defaults: Json, direction: Callable[[str], Direction | None]) -> Values:
    values: Values = {path: Value(path, each, direction(path), stated=False) for path, each in leaves(defaults)}
    return values | {path: Value(path, each, direction(path)) for path, each in leaves(stated)}


def member_values(member: Json, result: MemberResult, other: Json) -> Values:
    """Where only the `other` revision of the member states a value, it is compared with the computed one."""
    kind = kinds().get(result["kind"])
    defaults = dict(result["defaults"])
    for path, quantity in _computed_otherwise(kind).items() if kind else ():
        if value_at(other, path) is not None:
            defaults[path] = result["quantities"].get(quantity)
    return values_of(member, defaults, lambda path: _direction(kind, path))


@cache
def _direction(kind: Kind | None, path: str) -> Direction | None:
    name = without_indices(path)
    field = next((each for each in (kind.inputs if kind else ()) if without_indices(each.name) == name), None)
    if field and field.easier:
        return direction_of(field)
    return ANY_CHANGE if path.startswith(LIMITS_AND_DEMANDS) else None


def direction_of(field: Input) -> Direction:
    """A limit has its default even where no rule uses it. A demand does not, since a run may stand in for it."""
    if field.easier not in ("lower", "higher"):
        return ANY_CHANGE
    is_limit = field.name.startswith("limits.")
    return Direction(field.easier, field.default if is_limit and isinstance(field.default, int | float) else None)


@cache
def _computed_otherwise(kind: Kind) -> dict[str, str]:
    """For each limit or demand that stands in for a computed value, the quantity of the same name that reports it."""
    return {
        field.name: quantity.name
        for field in (each.field for each in kind.all_of(Override) if each.field.easier)
        for quantity in kind.quantities
        if field.name.endswith(f".{quantity.name}") and any(each is field for each in quantity.definition.names())
    }


def replaced_by_overrides(member: Json, values: Values) -> set[str]:
    """The paths for which a stated limit or demand stands in. Its own change says whether they were relaxed."""
    kind = kinds().get(member["kind"])
    return {
        field.name
        for each in (kind.all_of(Override) if kind else ())
        if each.field.name in _computed_otherwise(kind) and value_at(member, each.field.name) is not None
        for field in each.hidden
        if field.name not in values
    }


def changes(before: Mapping[Hashable, Value], after: Mapping[Hashable, Value]) -> Iterator[Change]:
    for key, either in {**before, **after}.items():
        old, new = before.get(key), after.get(key)
        if old == new:
            continue
        direction = either.direction or (old.direction if old else None)
        was, now = (each.value if each else direction and direction.default for each in (old, new))
        if same(was, now):
            continue
        if not (old and old.stated) and not (new and new.stated) and not _default_matters(either, old, new):
            continue
        yield Change(either.path, was, now, _relaxes(direction, was, now) if direction else None)


def _default_matters(either: Value, old: Value | None, new: Value | None) -> bool:
    """A default follows other inputs, and a result lists it only where it is used. That alone is no change.

    A release may change the default of a limit, though, and a measured demand may take the place of a default one.
    """
    if old and new:
        return either.direction is not None
    return new is None and either.path.startswith("loading.")


def same(was: Any, now: Any) -> bool:
    """Numbers may differ in their last digits between machines, and after a change of unit."""
    if type(was) in (int, float) and type(now) in (int, float):
        return math.isclose(was, now, rel_tol=1e-9)
    return bool(was == now)


def _relaxes(direction: Direction, was: Any, now: Any) -> Message | None:
    if now is None:
        return _REMOVED
    if was is None:
        return _CHANGED if direction.when_added else None
    if direction.easier is None:
        return None
    if direction.easier == "either" or isinstance(was, list) != isinstance(now, list):
        return _CHANGED
    olds, news = (was, now) if isinstance(was, list) else ([was], [now])
    if len(olds) != len(news):
        return _CHANGED
    pairs = zip(olds, news, strict=True)
    if direction.easier == "higher":
        return _RAISED if any(new > old for old, new in pairs) else None
    if now is False:
        return _TURNED_OFF
    return _LOWERED if any(new < old for old, new in pairs) else None
