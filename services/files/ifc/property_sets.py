"""Our property sets: one for each kind of brace, with a property for each field."""

from collections.abc import Iterator
from typing import NamedTuple

from rules.engine import Kind
from rules.engine.behaviour import BraceBehaviour
from rules.engine.fields import Field, Rows
from rules.engine.layout import Label, Layout
from rules.engine.values import join_path
from rules.registry import kinds

PREFIX = "Kentei_"
BRACE_CLASSES = ("IfcMember", "IfcBeam", "IfcColumn", "IfcBuildingElementProxy", "IfcElementAssembly")


class Property(NamedTuple):
    name: str
    field: Field | Label
    required: bool


def set_name(kind: Kind) -> str:
    return PREFIX + kind.name


def is_design_set(name: str | None) -> bool:
    """Misspelt names count, so that they are reported. The results that an export wrote do not."""
    lowered = (name or "").strip().lower()
    return "kentei" in lowered and not lowered.startswith(f"{PREFIX}result".lower())


def brace_kinds() -> list[Kind]:
    """A pack's kind may declare no behaviour, and is then taken for a brace."""
    return [kind for kind in kinds().values() if issubclass(kind.behaviour or BraceBehaviour, BraceBehaviour)]


def properties(kind: Kind) -> list[Property]:
    """Every entry of a list is spelt out. The set's name gives the kind, and the element its id and usual mark."""
    return [
        found._replace(required=False) if found.name == "mark" else found
        for found in _walk(kind.layout, "", True)
        if found.name not in ("kind", "external_id")
    ]


def _walk(layout: Layout, path: str, required: bool) -> Iterator[Property]:
    rows = layout.declared if isinstance(layout.declared, Rows) else None
    for index, entry in enumerate([f"{path}[{i}]" for i in range(rows.at_most)] if rows else [path]):
        for key, child in layout.children.items():
            name, needed = join_path(entry, key), required and child.required and index == 0
            yield from _walk(child, name, needed) if isinstance(child, Layout) else [Property(name, child, needed)]
