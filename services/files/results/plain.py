"""Plain tables: a time column, and a column for each element with its unit in brackets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.cases import History
from services.files.results.columns import Column, drifts_of, name_in, storeys_of
from services.files.results.grids import Grid, read_grid
from services.files.results.limits import Tally
from services.files.results.options import FileOptions, Storey
from services.files.results.sheets import NOT_UNDERSTOOD, Row, Sheet, refusal, trimmed
from services.files.results.times import Timing, given_timing, require_beginning, timing_of
from services.files.results.units import Unit, quantity_in, require_unit_of, unit_named, unit_of
from services.files.text import half_width, stripped

_BRACKETS = re.compile(r"[\[(（［]([^\[\]()（）［］]{0,30})[\])）］]$")
_TIME_NAMES = ("time", "time_s", "t", "時刻", "時間")
_SECONDS = dict.fromkeys(("", "s", "sec", "second", "seconds", "秒"), 1.0) | {"ms": 1e-3}


class Heading(NamedTuple):
    column: int
    name: str
    unit: str
    place: str


@dataclass
class PlainTable:
    grid: Grid
    time: Heading | None
    headings: list[Heading]  # of the other columns
    default_case: str

    def timing(self, options: FileOptions) -> Timing:
        if (time := self.time) is None:
            return given_timing(options)
        if (seconds := _SECONDS.get(half_width(time.unit).lower())) is None:
            raise refusal(
                time.place, Message("results.time_unit", "must be in s or ms, not {unit}", unit=shown(time.unit))
            )
        times = self.grid.values[:, time.column] * seconds
        timing = timing_of(times, lambda index: self.grid.place(index, time.column), options)
        require_beginning(timing, self.grid.place(0, time.column))
        return timing

    def columns(self, options: FileOptions, storeys: Sequence[Storey]) -> list[Column]:
        units = [self._unit(heading, options) for heading in self.headings]
        if options.unit and unit_named(options.unit, options.place("unit")) not in units:
            options.refuse_contradiction("unit", self.headings[0].unit)
        case, timing = options.case or self.default_case, self.timing(options)
        if options.quantity == "floor_displacement":
            return self._floors(case, timing, units, options, storeys)
        storey_names = {storey.name for storey in storeys}.union(options.storeys or ()) - set(options.elements or ())
        are_drifts = options.quantity == "drift" and not options.elements
        columns = []
        for (column, name, _, place), unit in zip(self.headings, units, strict=True):
            history = History(self.grid.values[:, column] * unit.factor)
            if are_drifts or (name in storey_names and unit.own == "rad" and not options.quantity):
                columns.append(Column(place, case, "drift", history, timing, storey=name))
            else:
                columns.append(Column(place, case, options.quantity or quantity_in(unit), history, timing, name))
        options.require_same("elements", [each.element for each in columns if each.element])
        options.require_same("storeys", [each.storey for each in columns if each.storey])
        return columns

    def _unit(self, heading: Heading, options: FileOptions) -> Unit:
        unit = unit_of(heading.unit, heading.place, options)
        if options.quantity:
            require_unit_of(options.quantity, unit, heading.place)
        if unit == unit_named("%", heading.place) and self.grid.sheet.shows_percent:
            message = Message(
                "results.percent_format",
                "is in %, but the workbook has cells with a percentage format, so the values may be wrong by a "
                "factor of 100. Give the values in rad",
            )
            raise refusal(heading.place, message)
        return unit

    def _floors(
        self, case: str, timing: Timing, units: list[Unit], options: FileOptions, storeys: Sequence[Storey]
    ) -> list[Column]:
        """Floors are in the order of their columns, unless the columns have exactly the names of the storeys."""
        levels, place = storeys_of(options, storeys), self.grid.sheet.place()
        if len(self.headings) - len(levels) not in (0, 1):
            message = Message(
                "results.wrong_floors",
                "has {found} columns of floors, but there are {expected} storeys",
                found=len(self.headings),
                expected=len(levels),
            )
            raise refusal(place, message)
        floors = self.grid.values[:, [each.column for each in self.headings]] * [unit.factor for unit in units]
        names, order = [each.name for each in self.headings], {each.name: n for n, each in enumerate(levels)}
        # In Japan the ground is 1F and the roof RF, so a name beside all the storeys' may be either end.
        if sorted(names) == sorted(order):
            floors = floors[:, sorted(range(len(names)), key=lambda index: order[names[index]])]
        drifts = zip(levels, drifts_of(floors, levels, place), strict=True)
        return [Column(place, case, "drift", drift, timing, storey=level.name) for level, drift in drifts]


def is_heading_row(cells: list[str]) -> bool:
    headings = [_split(cell) for cell in trimmed(cells)]
    has_time = any(map(_is_time, headings))
    return len(headings) > 1 and (has_time or all(name and unit for name, unit in headings))


def read_plain(sheet: Sheet, heading_row: Row, default_case: str, tally: Tally) -> PlainTable:
    number, cells = heading_row
    headings = []
    for column, (name, unit) in enumerate(map(_split, trimmed(cells))):
        place = sheet.place(number, column)
        headings.append(Heading(column, name_in(name, place), unit, place))
    times = [heading for heading in headings if _is_time((heading.name, heading.unit))]
    if len(times) > 1:
        raise refusal(times[1].place, NOT_UNDERSTOOD)
    grid = read_grid(sheet, sheet.rows, len(headings), tally)
    others = [heading for heading in headings if heading not in times]
    return PlainTable(grid, times[0] if times else None, others, name_in(default_case, sheet.place()))


def _split(cell: str) -> tuple[str, str]:
    """Gives a heading's name and unit."""
    text = stripped(cell)
    found = _BRACKETS.search(text)
    return (text[: found.start()].strip(), found[1].strip()) if found else (text, "")


def _is_time(heading: tuple[str, str]) -> bool:
    name, unit = (half_width(part).lower() for part in heading)
    is_element_t = name == "t" and unit not in _SECONDS
    return (name.lstrip("# ") in _TIME_NAMES and not is_element_t) or (bool(unit) and unit in _SECONDS)
