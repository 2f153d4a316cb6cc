"""From a column's heading to the field that it names."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from rules.engine import Input
from rules.engine.fields import Field
from rules.engine.layout import Label
from rules.engine.messages import Message
from rules.engine.quoting import suggestion
from rules.engine.units import without_unit
from rules.registry import kinds
from services.files.schedules.sheets import BadCell
from services.files.schedules.units import Convert, converter

_WITH_UNIT = re.compile(r"(.+?) ?[\[(]([^\[\]()]*)[\])]")


class Column(NamedTuple):
    path: str
    field: Field | Label
    unit: str = ""  # as written, if it is not the field's own
    convert: Convert | None = None


@cache
def _by_name(kind: str | None) -> dict[str, Column]:
    """Lists the columns of one kind, or of all, by their paths with and without the unit."""
    columns = [Column(*leaf[:2]) for name in ([kind] if kind else kinds()) for leaf in kinds()[name].layout.leaves()]
    bare = {folded(without_unit(each.path)): each for each in columns if isinstance(each.field, Input)}
    return bare | {folded(each.path): each for each in columns}


def folded(name: str) -> str:
    """Folds a name so that width, letter case and spaces for underscores do not count."""
    words = " ".join(unicodedata.normalize("NFKC", name[:200]).casefold().split())
    return re.sub(r" ?([.\[\]]) ?", r"\1", words).replace(" ", "_")


def _split(heading: str) -> tuple[str, str]:
    plain = " ".join(unicodedata.normalize("NFKC", heading[:200]).split())
    match = _WITH_UNIT.fullmatch(plain)
    return (folded(match[1]), match[2].strip()) if match else (folded(plain), "")


def known_headings(cells: Iterable[object]) -> int:
    names = _by_name(None)
    return len({name for cell in cells if isinstance(cell, str) and cell and (name := _split(cell)[0]) in names})


def column_of(heading: str, kind: str | None = None) -> Column:
    name, unit = _split(heading)
    column = _by_name(kind).get(name)
    if column is None and kind:
        raise BadCell(
            Message(
                "schedule.field_of_other_kind", "is not a field of {kind}, so it must be empty in this row", kind=kind
            )
        )
    if column is None:
        if hint := suggestion(name, [each.path for each in _by_name(None).values()]):
            raise BadCell(Message("schedule.misspelt_heading", "is not a known field{suggestion}", suggestion=hint))
        raise BadCell(Message("schedule.unknown_heading", "is not a known field: start a column of notes with #"))
    own = column.field.unit.label if isinstance(column.field, Input) else ""
    suffixed = bool(own) and name == folded(column.path)
    if own and not suffixed and not unit:
        raise BadCell(
            Message("schedule.no_unit", "has no unit: write {path}, or add a unit in brackets", path=column.path)
        )
    convert = converter(unit, own) if unit else None
    if convert and suffixed:
        raise BadCell(
            Message(
                "schedule.two_units",
                "has two units: write {name} [{unit}], or {path} alone",
                name=without_unit(column.path),
                unit=unit,
                path=column.path,
            )
        )
    if convert and not isinstance(column.field, Input):
        raise BadCell(Message("schedule.takes_no_unit", "takes no unit"))
    return column._replace(unit=unit, convert=convert) if convert else column
