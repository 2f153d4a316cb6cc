"""A member's fields by the paths that users write, such as `rows[0].count`."""

import copy
import re
from collections.abc import Mapping
from functools import lru_cache, reduce
from itertools import pairwise
from operator import getitem
from typing import Any

from rules.engine import Kind
from rules.engine.fields import Field
from rules.engine.json_types import Json
from rules.engine.layout import flatten


def fields_by_path(kind: Kind, member: Json) -> dict[str, Field]:
    """A field in a list has a path for each of the member's entries."""
    flat = flatten(member)
    return {
        field.name.replace("[]", f"[{entry}]"): field
        for field in kind.fields
        for entry in range(len(flat.get(field.name, ())) if "[]" in field.name else 1)
    }


@lru_cache(4096)
def steps_of(path: str) -> tuple[str | int, ...]:
    return tuple(int(step) if step.isdigit() else step for step in re.findall(r"\w+", path))


def entry_of(path: str) -> int | None:
    return next((step for step in steps_of(path) if isinstance(step, int)), None)


def value_at(member: Mapping[str, Any], path: str) -> Any:
    """Give the value of a field, or None if the member leaves it out."""
    try:
        return reduce(getitem, steps_of(path), member)  # type: ignore[arg-type]
    except (LookupError, TypeError):
        return None


def put(member: Json, path: str, value: Any) -> None:
    """An entry that a list skips stays empty, so that validation asks for it."""
    steps = steps_of(path)
    node: Any = member
    for step, following in pairwise(steps):
        if isinstance(step, int):
            node.extend({} for _ in range(step + 1 - len(node)))
            node = node[step]
        else:
            node = node.setdefault(step, [] if isinstance(following, int) else {})
    node[steps[-1]] = value


def with_values(member: Json, values: Mapping[str, Any]) -> Json:
    member = copy.deepcopy(member)
    for path, value in values.items():
        put(member, path, value)
    return member
