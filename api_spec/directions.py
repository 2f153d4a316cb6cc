"""Declares which change of a request's field makes a pass easier. The fields of members say so in their `Input`."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeVar

import marshmallow as ma

from api_spec.base import AnyOf
from rules.comparison.values import Direction
from rules.engine.faults import join_path
from rules.engine.fields import Easier

F = TypeVar("F", bound=ma.fields.Field[Any])


def easier(change: Easier, field: F, *, default: float | None = None, when_added: bool = False) -> F:
    """Mark the field and give it back. False is lower than true. `default` is one that no result reports."""
    return directed(Direction(change, default, when_added or change == "either"), field)


def directed(direction: Direction, field: F) -> F:
    vars(field)["direction"] = direction
    return field


@cache
def directions_in(schema: type[ma.Schema]) -> dict[str, Direction]:
    """By path, without the indices of lists. The direction of an object holds for all that is in it."""
    return dict(_within(ma.fields.Nested(schema), "", None))


def _within(field: ma.fields.Field[Any], path: str, outer: Direction | None) -> Iterator[tuple[str, Direction]]:
    if direction := vars(field).get("direction", outer):
        yield path, direction
    if isinstance(field, ma.fields.List):
        yield from _within(field.inner, path, direction)
    elif isinstance(field, ma.fields.Nested | AnyOf):
        for shape in field.shapes.values() if isinstance(field, AnyOf) else [field.schema]:
            for name, inner in shape.fields.items():
                yield from _within(inner, join_path(path, name), direction)
