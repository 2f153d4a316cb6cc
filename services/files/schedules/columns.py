"""From a column's heading to the field that it names."""

import difflib
import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from rules.engine import Input
from rules.engine.fields import Field
from rules.engine.layout import Label
from rules.engine.messages import Message
from rules.engine.quoting import suggestion
from rules.engine.units import without_unit
from rules.registry import kinds
from services.files.schedules.sheets import BadCell, is_figure
from services.files.schedules.units import COUNTERS, Convert, converter, is_unit, normalised
from services.files.schedules.words import folded, is_harmless, key_of, keys_of

_WITH_UNIT = re.compile(r"(.*?) ?[\[(<【〔]([^\[\]()]*)[\])>】〕]")
# As in `Length / mm`, `Length in mm` and `長さmm`. One letter alone may be a symbol.
_BARE_UNIT = re.compile(r"(.+?)(?: / | in |(?<=[ぁ-龥])(?=[!-~]{2}))([!-~]+)")
_FOOTNOTE_SIGN = re.compile(r"(?<=.) ?[※*]\d?$")


class Column(NamedTuple):
    path: str
    field: Field | Label
    is_required: bool
    unit: str = ""  # as written, if it is not the field's own
    convert: Convert | None = None


class Heading(NamedTuple):
    text: str
    units: tuple[str, ...] = ()  # from other rows of the header


Meanings: TypeAlias = Mapping[str, list[Column]]  # the fields that a name may mean, by kind


@cache
def _by_path() -> dict[str, Meanings]:
    """Lists the columns by their paths, with and without the unit."""
    found: dict[str, dict[str, list[Column]]] = {}
    for name, kind in kinds().items():
        columns = [Column(*leaf) for leaf in kind.layout.leaves()]
        bare = {folded(without_unit(each.path)): each for each in columns if isinstance(each.field, Input)}
        for path, column in (bare | {folded(each.path): each for each in columns}).items():
            found.setdefault(path, {})[name] = [column]
    return dict(found)


@cache
def _by_words() -> dict[str, Meanings]:
    """It loads the Japanese, so a schedule that has only paths does not ask for it."""
    found: dict[str, dict[str, list[Column]]] = {}
    for name, kind in kinds().items():
        for leaf in kind.layout.leaves():
            for key in keys_of(kind, leaf):
                found.setdefault(key, {}).setdefault(name, []).append(Column(*leaf))
    return dict(found)


def split_unit(heading: str) -> tuple[str, str]:
    """Gives a heading's name, and what it has in brackets or as a unit at its end."""
    plain = _FOOTNOTE_SIGN.sub("", normalised(heading))
    if match := _WITH_UNIT.fullmatch(plain):
        return match[1], match[2].strip()
    if (match := _BARE_UNIT.fullmatch(plain)) and is_unit(match[2]) and not is_unit(match[1]):
        return match[1], match[2]
    name, _, last = plain.rpartition(" ")
    is_symbol = name and last in ("N", "n")  # of an axial force or a count, as likely as newtons
    return (name, last) if is_unit(last) and not is_symbol else (plain, "")


@lru_cache(4096)
def _parsed(heading: str, *, in_words: bool = True) -> tuple[str, str, Meanings]:
    readings = [(heading, ""), split_unit(heading)]
    for name, unit in readings:
        if meanings := _by_path().get(folded(name)):
            return name, unit, meanings
    if in_words and not is_figure(heading) and not is_harmless(readings[1][0]):
        # The brackets of `Period (T)` hold a symbol, but those of `Length (m)` never do.
        has_unit = is_unit(readings[1][1]) and _WITH_UNIT.fullmatch(normalised(heading))
        for name, unit in readings[1:] if has_unit else readings:
            if meanings := _by_words().get(key_of(name)):
                return name, unit, meanings
    return *readings[1], {}


def paths_of(heading: object, *, in_words: bool = True) -> frozenset[str]:
    """Gives the paths that a heading may mean, in any kind."""
    meanings = _parsed(heading[:200], in_words=in_words)[2] if heading and isinstance(heading, str) else {}
    return frozenset(column.path for columns in meanings.values() for column in columns)


def known_paths(cells: Iterable[object]) -> int:
    return len({paths for cell in cells if (paths := paths_of(cell, in_words=False))})


def known_headings(cells: Iterable[object]) -> int:
    return len({paths for cell in cells if (paths := paths_of(cell))})


def holds_no_design_value(heading: Heading) -> bool:
    """`Floor` holds none, but `Floor (mm)` and `Notes (max strain)` may."""
    name, unit = split_unit(heading.text)
    measures = any(is_unit(each) and each not in COUNTERS for each in (unit, *heading.units))
    return is_harmless(name) and not measures and not paths_of(unit)


def columns_of(heading: Heading) -> dict[str, Column | BadCell]:
    """Reads a heading for each kind that has such a field. It raises if no kind can read it."""
    name, unit, meanings = _parsed(heading.text[:200])
    if not meanings:
        raise _unknown(name)
    found: dict[str, Column | BadCell] = {}
    for kind, columns in meanings.items():
        try:
            found[kind] = _column(name, [each for each in (unit, *heading.units) if each], columns)
        except BadCell as error:
            found[kind] = error
    errors = [each for each in found.values() if isinstance(each, BadCell)]
    if len(errors) == len(found):
        raise errors[0]
    return found


def _unknown(name: str) -> BadCell:
    paths = {column.path for meanings in _by_path().values() for (column,) in meanings.values()}
    hint = suggestion(folded(name), sorted(paths))
    if not hint and (close := difflib.get_close_matches(key_of(name), _by_words(), n=1, cutoff=0.5)):
        path = next(iter(_by_words()[close[0]].values()))[0].path
        hint = suggestion(path, [path])
    if hint:
        return BadCell(Message("schedule.misspelt_heading", "is not a known field{suggestion}", suggestion=hint))
    return BadCell(
        Message(
            "schedule.unknown_heading",
            "is not a known field: use a heading of the template. For a column of notes, use the heading Remarks",
        )
    )


def _column(name: str, units: list[str], columns: list[Column]) -> Column:
    if len(columns) > 1:
        paths = [each.path for each in columns]
        raise BadCell(
            Message(
                "schedule.ambiguous_heading",
                "may mean any of {paths}: use one of these names as the heading",
                paths=paths,
            )
        )
    column = columns[0]
    own = column.field.unit.label if isinstance(column.field, Input) else ""
    suffixed = bool(own) and folded(name).endswith(column.path.removeprefix(without_unit(column.path)))
    if own and not suffixed and not units:
        raise BadCell(
            Message("schedule.no_unit", "has no unit: write {path}, or add a unit in brackets", path=column.path)
        )
    converted = {unit: convert for unit in units if (convert := converter(unit, own))}
    if not converted:
        return column
    unit, convert = converted.popitem()
    if suffixed or set(units) != {unit}:
        raise BadCell(
            Message(
                "schedule.two_units",
                "has two units: write {name} [{unit}], or {path} alone",
                name=without_unit(column.path),
                unit=unit,
                path=column.path,
            )
        )
    if not isinstance(column.field, Input):
        raise BadCell(Message("schedule.takes_no_unit", "must not have a unit"))
    return column._replace(unit=unit, convert=convert)
