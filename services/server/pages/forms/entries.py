"""Between what is typed in a form and what a request holds. Judging the values is left to validation."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from rules.engine import Flag, Group, Input, Rows
from rules.engine.faults import join_path
from rules.engine.fields import Field
from rules.engine.json_types import Json
from rules.engine.layout import Label, Layout
from services.files.text import half_width

Entries = Mapping[str, str]
_NUMBER = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?")
_WHOLE = re.compile(r"[+-]?[0-9]{1,15}")
_ROW = re.compile(r"\[([0-9]{1,4})\]\.(.+)")


def number_of(text: str) -> int | float | str:
    """What is not a plain number stays text and is refused: 1,500 is two different numbers in two countries."""
    plain = half_width(text).strip()
    if _WHOLE.fullmatch(plain):
        return int(plain)
    return float(plain) if _NUMBER.fullmatch(plain) else text


def filled(entries: Entries, *names: str) -> dict[str, str]:
    return {name: entries[name] for name in names if entries.get(name, "").strip()}


def rows_of(entries: Entries, path: str) -> list[dict[str, str]]:
    """Give in order the rows of a list in which anything is typed."""
    rows: dict[int, dict[str, str]] = {}
    for name, text in filled(entries, *entries).items():
        if name.startswith(path) and (row := _ROW.fullmatch(name, len(path))):
            rows.setdefault(int(row[1]), {})[row[2]] = text
    return [rows[index] for index in sorted(rows)]


def closed_up(entries: Entries, paths: Iterable[str]) -> dict[str, str]:
    """Drop the blank rows of these lists, so that a row has the same index in the form and in a fault."""
    kept = dict(entries)
    for path in paths:
        others = {name: text for name, text in kept.items() if not name.startswith(f"{path}[")}
        kept = others | entries_of(rows_of(kept, path), path)
    return kept


def entries_of(value: Any, path: str = "") -> dict[str, str]:
    """Numbers keep every digit."""
    parts: Iterator[tuple[str, Any]]
    if isinstance(value, dict):
        if not value:
            return {path: "true"}
        parts = ((join_path(path, key), item) for key, item in value.items())
    elif isinstance(value, list):
        parts = ((f"{path}[{index}]", item) for index, item in enumerate(value))
    else:
        return {path: str(value).lower() if isinstance(value, bool) else str(value)}
    return {name: text for inner, item in parts for name, text in entries_of(item, inner).items()}


def member_of(layout: Layout, entries: Entries, path: str = "") -> Json:
    """A blank field is left out, and so is an optional part whose fields are all blank."""
    member: Json = {}
    for key, child in layout.children.items():
        name = join_path(path, key)
        if not isinstance(child, Layout):
            if filled(entries, name):
                member[key] = value_of(child, entries[name])
        elif isinstance(child.declared, Rows):
            member[key] = [member_of(child, row) for row in rows_of(entries, name)]
        elif child.required or filled(entries, *(each for each in entries if f"{each}.".startswith(f"{name}."))):
            member[key] = member_of(child, entries, name)
    return member


def may_be_empty(layout: Layout) -> bool:
    """A group that can be present with no field filled needs a tick box."""
    return isinstance(layout.declared, Group) and not layout.required_keys


def value_of(field: Field | Label, text: str) -> Any:
    if isinstance(field, Flag):
        return {"true": True, "false": False}.get(text, text)
    return number_of(text) if isinstance(field, Input) else text
