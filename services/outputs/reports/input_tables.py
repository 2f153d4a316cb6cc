"""A model's or a loading's inputs as tables, with the defaults that the result recorded."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from rules.building.braces import BRB_FIELDS
from rules.engine.faults import join_path
from rules.engine.json_types import Json
from services.foundations.language import Translate
from services.outputs.reports.input_titles import choice_titles, input_titles

_IN_STOREY = re.compile(r"\w+\.storeys\[(\d+)\]\.(?:(\w+)(\[\d+\])?\.)?(\w+)")
_NUMBERED_BY = {"columns": "line", "beams": "bay", "overstrength": "brace"}


class Entry(NamedTuple):
    text: str
    is_default: bool


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[tuple[str, list[Entry | None]]]  # storeys, and a cell under each heading


def entries(request: Json, defaults: Json, *names: str) -> dict[str, Entry]:
    """Give by path the inputs that the request has under these names."""
    given = {name: request[name] for name in names if name in request}
    applied = {path: value for path, value in defaults.items() if path.partition(".")[0] in names}
    return {
        path: Entry(_text(value, 6 if source is applied else 12), source is applied)
        for source in (given, applied)
        for path, value in _leaves(source)
    }


def listed(inputs: dict[str, Entry], _: Translate) -> list[tuple[str, str, Entry]]:
    """List the title, path and entry of each input that belongs to no storey."""
    titles = input_titles(_)
    return [
        (" · ".join(titles[name] for name in path.split(".") if name in titles), path, entry)
        for path, entry in _with_choices_translated(inputs, _).items()
        if not _IN_STOREY.fullmatch(path)
    ]


def storey_tables(inputs: dict[str, Entry], _: Translate) -> list[Table]:
    """Make a table for each part of a storey. Neighbouring storeys that are alike share their rows."""
    parts: dict[str, dict[int, dict[str, dict[str, Entry]]]] = {}
    for path, entry in _with_choices_translated(inputs, _).items():
        if match := _IN_STOREY.fullmatch(path):
            storey, part, place, name = match.groups("")
            if name in BRB_FIELDS:  # with these, the table of braces would be wider than a page
                part = "overstrength"
            row = parts.setdefault(part, {}).setdefault(int(storey) + 1, {}).setdefault(place, {})
            row[name] = entry
            if part in _NUMBERED_BY:
                row[_NUMBERED_BY[part]] = Entry(str(int(place.strip("[]")) + 1), False)
    titles, tables = input_titles(_), []
    for part, storeys in sorted(parts.items(), key=lambda item: _rank(item[0], titles)):
        found = {name for rows in storeys.values() for row in rows.values() for name in row}
        names = sorted(found, key=lambda name: _rank(name, titles))
        rows = []
        for alike, group in groupby(range(1, max(storeys) + 1), storeys.get):
            numbers = list(group)
            span = f"{numbers[0]}–{numbers[-1]}" if len(numbers) > 1 else str(numbers[0])
            rows += [(span, [row.get(name) for name in names]) for row in (alike or {}).values()]
        tables.append(Table(titles.get(part, part), [titles.get(name, name) for name in names], rows))
    return tables


def _rank(name: str, titles: dict[str, str]) -> tuple[int, str]:
    """Follow the order of the titles, since a stored request has its keys sorted."""
    return list(titles).index(name) if name in titles else -1, name


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, join_path(path, key))
    elif isinstance(value, list) and all(isinstance(item, dict) for item in value):
        for index, item in enumerate(value):
            yield from _leaves(item, f"{path}[{index}]")
    else:
        yield path, value


def _text(value: Any, digits: int) -> str:
    if isinstance(value, list):
        return ", ".join(_text(item, digits) for item in value)
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.{digits}g}"


def _with_choices_translated(inputs: dict[str, Entry], _: Translate) -> dict[str, Entry]:
    choices = choice_titles(_)
    return {
        path: entry._replace(text=choices.get(path.rpartition(".")[2], {}).get(entry.text, entry.text))
        for path, entry in inputs.items()
    }
