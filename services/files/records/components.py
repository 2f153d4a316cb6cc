"""A table whose headings name its columns: times or sample numbers, and one or more components."""

import numpy as np

from rules.engine.faults import InvalidInput
from services.files.directions import direction_in, is_horizontal_component, is_vertical_heading, mentions_only_vertical
from services.files.records.header import FORTRAN
from services.files.records.source import Source, Stated, choose
from services.files.records.table import Column, Table, require_every_number
from services.files.records.times import seconds_in, step_of_record
from services.files.records.titles import Titles
from services.files.records.units import ACCELERATION, names_other_quantity


def named_table(source: Source) -> Table | None:
    """Gives the file's table, if its last title is clearly a row of headings and not a sentence."""
    try:
        table = Table(source)
    except InvalidInput:
        return None
    series = _series(table)
    if table.filled < 2 or not series or any(map(FORTRAN.search, table.titles)):
        return None
    if not all(column.name and not column.name.isdecimal() for column in series):
        return None
    counters = [column for column in table.columns if column not in series]
    if any(map(table.starts_by_rising, counters)) or (len(series) > 1 and all(map(_is_component, series))):
        return table
    return table if table.filled > 2 and table.is_delimited_and_full else None


def read(table: Table, component: str | None) -> Stated:
    series = _series(table)
    series = [each for each in series if not names_other_quantity(each.heading)] or series
    has_names = len(series) > 1 or _is_direction(series[0])
    column = series[choose(component, [_names(each) for each in series])] if has_names else series[0]
    titles = Titles([*table.titles, column.heading])
    samples, dt_s = table.values(column), titles.dt_s()
    if clocks := [each for each in table.columns if each.is_time]:
        dt_s = step_of_record(table.values(clocks[0]) * seconds_in(clocks[0].heading), table.line_of, dt_s)
    elif numbers := [each for each in table.columns if each.is_sample_number]:
        require_every_number(table, numbers[0])
    titles.require_count(len(samples))
    titles.require_no_spectrum(samples)
    vertical = is_vertical_heading(column.name) or (
        not _is_direction(column) and mentions_only_vertical("\n".join(table.titles))
    )
    names = _names(column) if has_names else ()
    return Stated("table", samples, titles.unit(), dt_s, names, vertical)


def is_time_and_acceleration(table: Table) -> bool:
    """Two columns are that whatever their headings, such as `x,y`, if the first rises by fractions."""
    if not table.filled == len(table.columns) == 2:
        return False
    if table.columns[0].is_time:
        return True
    try:
        steps = np.diff(table.values(table.columns[0]))
    except InvalidInput:
        return True  # the reader of plain files is more lenient about stray separators, and names the line too
    return bool(((steps > 0) & (steps < 1)).all())


def _series(table: Table) -> list[Column]:
    return [each for each in table.columns if not each.is_time and not each.is_sample_number]


def _names(column: Column) -> tuple[str, ...]:
    """A column's number is no name of a component: it would be taken for the first, second or third component."""
    return tuple(filter(None, (column.name, column.heading, direction_in(column.name))))


def _is_direction(column: Column) -> bool:
    return is_vertical_heading(column.name) or is_horizontal_component(direction_in(column.name))


def _is_component(column: Column) -> bool:
    return _is_direction(column) or bool(ACCELERATION.search(column.name))
