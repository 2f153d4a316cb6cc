"""A member's fields by the paths that users write, such as `rows[0].count`."""

import copy
import re
from collections.abc import Iterator, Mapping
from typing import Any

from rules.engine import Kind, Override
from rules.engine.fields import Field
from rules.engine.layout import flatten
from rules.engine.results import Json


def fields_by_path(kind: Kind, member: Json) -> dict[str, Field]:
    """A field in a list has a path for each of the member's entries."""
    flat = flatten(member)
    return {
        field.name.replace("[]", f"[{entry}]"): field
        for field in kind.fields
        for entry in range(len(flat.get(field.name, ())) if "[]" in field.name else 1)
    }


def entry_of(path: str) -> int | None:
    found = re.search(r"\[(\d+)\]", path)
    return int(found[1]) if found else None


def with_values(member: Json, values: Mapping[str, Any]) -> Json:
    member = copy.deepcopy(member)
    for path, value in values.items():
        *parents, key = re.findall(r"\w+", path)
        owner = member
        for step in parents:
            owner = owner[int(step)] if isinstance(owner, list) else owner.setdefault(step, {})
        owner[key] = value
    return member


def overrides_hiding(kind: Kind, member: Json, field: Field) -> Iterator[Field]:
    """The stated inputs that stand in for this field."""
    flat = flatten(member)
    for override in kind.all_of(Override):
        if override.field.name in flat and field in override.hidden:
            yield override.field
