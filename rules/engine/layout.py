"""The nesting of a kind's fields, as JSON has it, and the validation of one member's values against it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from rules.engine.faults import MOST_FAULTS, Fault, join_path
from rules.engine.fields import Field, Group, Input, Rows
from rules.engine.messages import Message
from rules.engine.quoting import NO_SUGGESTION, printable, suggestion
from rules.engine.values import REQUIRED, not_a_list, not_an_object, text_fault, unknown_field, wrong_count

_NUMBERS = (float, int)


@dataclass(frozen=True)
class Label:
    """Text that names a member. No equation sees it."""

    name: str
    title: str
    required: bool = True

    def fault(self, value: Any) -> Message | None:
        return text_fault(value)


LABELS = (
    Label("kind", "The kind of member"),
    Label("mark", "The designer's name for the member; marks may repeat"),
    Label("external_id", "Its id in another program, such as an IFC GlobalId", required=False),
)


class Leaf(NamedTuple):
    """A field at its place in a member, such as `rows[2].count`."""

    path: str
    field: Field | Label
    required: bool  # in every member


@dataclass
class Layout:
    """One JSON object, or a list of them if it is `declared` as Rows."""

    declared: Group | Rows | None = None
    children: dict[str, "Layout | Field | Label"] = field(default_factory=dict)

    @classmethod
    def of(cls, fields: Sequence[Field], containers: Iterable[Group | Rows]) -> "Layout":
        by_name = {container.name: container for container in containers}
        root = cls(children={label.name: label for label in LABELS})
        for leaf in fields:
            *parents, key = leaf.name.replace("[]", "").split(".")
            node = root
            for depth, parent in enumerate(parents, start=1):
                child = node.children.setdefault(parent, cls(by_name.get(".".join(parents[:depth]))))
                if not isinstance(child, Layout):
                    raise ValueError(f"{leaf.name} lies inside the field {child.name}")
                node = child
            if node.children.setdefault(key, leaf) is not leaf:
                raise ValueError(f"the field {leaf.name} is declared twice")
            if isinstance(node.declared, Rows) != ("[]" in leaf.name):
                raise ValueError(f"{leaf.name} must have [] after the name of its Rows, and nowhere else")
            if isinstance(node.declared, Rows) and not (isinstance(leaf, Input) and leaf.required):
                raise ValueError(f"{leaf.name} is in a list, so it must be a required number")
        for name in by_name:
            if not any(leaf.name.startswith((f"{name}.", f"{name}[]")) for leaf in fields):
                raise ValueError(f"{name} has no fields")
        return root

    @cached_property
    def required_keys(self) -> list[str]:
        return [key for key, child in self.children.items() if child.required]

    @cached_property
    def _intervals(self) -> dict[str, tuple[float, float]]:
        """The valid range of each field for which any number between two ends is valid."""
        inputs = {key: child for key, child in self.children.items() if isinstance(child, Input)}
        return {key: child.bounds.interval for key, child in inputs.items() if not child.bounds.whole}

    @property
    def required(self) -> bool:
        return not isinstance(self.declared, Group) and bool(self.required_keys)

    def leaves(self, path: str = "", required: bool = True) -> Iterator[Leaf]:
        """Every field, with each entry that a list may have spelt out."""
        entries = [f"{path}[{i}]" for i in range(self.declared.at_most)] if isinstance(self.declared, Rows) else [path]
        for index, entry in enumerate(entries):
            for key, child in self.children.items():
                name, needed = join_path(entry, key), required and child.required and index == 0
                yield from child.leaves(name, needed) if isinstance(child, Layout) else [Leaf(name, child, needed)]

    def table(self, owners: Sequence[Any], path: str = "") -> dict[str, Sequence[Any]]:
        """Give each path's value in each valid member, or None. `rows[].count` has each member's list of counts."""
        keys = list(self.children)
        if isinstance(self.declared, Rows):
            return {f"{path}[].{key}": [rows and [row[key] for row in rows] for rows in owners] for key in keys}
        # Each object is visited once, which is much quicker than once for each field.
        nothing = [None] * len(keys)
        columns = zip(*[[*map(owner.get, keys)] if owner else nothing for owner in owners], strict=True)
        table: dict[str, Sequence[Any]] = {}
        for (key, child), column in zip(self.children.items(), columns, strict=True):
            table[name := join_path(path, key)] = column
            if isinstance(child, Layout):
                table |= child.table(column, name)
        return table

    def find_faults(self, value: Any, path: str, faults: list[Fault]) -> None:
        if not isinstance(self.declared, Rows):
            self._find_in_object(value, path, faults)
        elif not isinstance(value, list):
            faults.append(Fault(path, not_a_list(value)))
        elif not 1 <= len(value) <= self.declared.at_most:
            faults.append(Fault(path, wrong_count(1, self.declared.at_most, len(value))))
        else:
            for index, row in enumerate(value):
                self._find_in_object(row, f"{path}[{index}]", faults)

    def _find_in_object(self, value: Any, path: str, faults: list[Fault]) -> None:
        if not isinstance(value, dict):
            faults.append(Fault(path, not_an_object(value)))
            return
        intervals = self._intervals
        for key, item in value.items():
            if type(item) in _NUMBERS and (ends := intervals.get(key)) and ends[0] <= item <= ends[1]:
                continue  # most values, so they are spared the calls below
            child = self.children.get(key)
            if child is None:
                hint = suggestion(key, self.children) if len(faults) < 100 else NO_SUGGESTION  # suggestions are slow
                faults.append(Fault(join_path(path, printable(str(key)[:100])), unknown_field(hint)))
                if len(faults) >= MOST_FAULTS:
                    return
            elif isinstance(child, Layout):
                child.find_faults(item, join_path(path, key), faults)
            elif message := child.fault(item):
                faults.append(Fault(join_path(path, key), message))
        for key in self.required_keys:
            if key not in value:
                faults.append(Fault(join_path(path, key), REQUIRED))


def flatten(group: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A valid member by path. A group maps to True, a list to its length, `rows[].count` to every count."""
    flat: dict[str, Any] = {}
    for key, value in group.items():
        path = prefix + key
        if isinstance(value, dict):
            flat |= {path: True} | flatten(value, f"{path}.")
        elif isinstance(value, list):
            flat |= {path: len(value)} | {f"{path}[].{name}": [row[name] for row in value] for name in value[0]}
        else:
            flat[path] = value
    return flat
