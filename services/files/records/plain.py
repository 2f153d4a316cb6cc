"""Files with no standard header: one column, time and acceleration, or fixed-width rows."""

import re
from dataclasses import replace

import numpy as np

from calc.equation import Array
from rules.engine.faults import InvalidInput
from rules.engine.messages import Message
from services.files.directions import is_vertical_heading, mentions_only_vertical
from services.files.records import components
from services.files.records.block import read_block
from services.files.records.header import Header
from services.files.records.source import Source, Stated, refuse
from services.files.records.table import counts_samples, require_no_count, require_no_gap
from services.files.records.times import step_of_record
from services.files.records.titles import Titles
from services.files.records.unsupported import refuse_known_layout

_FEWEST_IN_A_ROW = 5  # with fewer, and no Fortran format, the columns may well be components
_FEWEST_ROWS = 20  # from which to judge the way that samples run


def read(source: Source, component: str | None) -> Stated:
    table = components.named_table(source)
    if table and not components.is_time_and_acceleration(table):
        refuse_known_layout(source)  # its header may hold an offset or a scale
        return components.read(table, component)
    try:
        stated = _read_unnamed(source)
    except InvalidInput:
        refuse_known_layout(source)
        raise
    return replace(stated, vertical=True) if table and is_vertical_heading(table.columns[1].name) else stated


def _read_unnamed(source: Source) -> Stated:
    header = Header(source)
    titles = Titles(header.lines, header.count_and_step)
    block = read_block(source, header.start, width=_width(source, header))
    columns, samples, dt_s = block.columns(short_end=True), block.values, titles.dt_s()
    may_be_numbered = columns in (2, 3) and not header.fortran and not titles.begin_with_time()
    if is_numbered := may_be_numbered and counts_samples(samples[::columns]):
        samples, columns = samples.reshape(-1, block.columns(columns))[:, 1:].ravel(), columns - 1
    first = samples[::columns]
    rising = len(first) > 2 and np.mean(np.diff(first) > 0) > 0.95
    if columns == 2 and (rising or not header.fortran):
        block.columns(3 if is_numbered else 2)
        layout, samples = "two_column", samples[1::2]
        dt_s = step_of_record(first / 1000 if titles.in_milliseconds() else first, block.line_of, dt_s)
    elif is_numbered:
        layout = "table"
    elif columns == 1:
        layout = "fixed_width" if header.fortran else "one_column"
        require_no_gap(block.start + 1 + np.flatnonzero(block.counts))
        require_no_count(block.values, block.line_of)
    else:
        layout = "fixed_width"
        named = bool(titles.lines) and len(re.split(r"\s*[,;\t]\s*", titles.lines[-1])) == columns
        table = not header.fortran and not len(samples) % columns and (named or columns < _FEWEST_IN_A_ROW)
        table = table or (not header.fortran and _runs_down_columns(samples, columns))
        if table or (rising and (len(first) > 10 or not header.fortran)):
            refuse(
                Message(
                    "record.several_columns",
                    "has {count} columns that may be times or separate components. Keep only the time and one "
                    "acceleration. If each line holds consecutive samples, put a Fortran format such as (8F10.3) "
                    "above them",
                    count=columns,
                )
            )
    titles.require_count(len(samples))
    titles.require_no_spectrum(samples)
    return Stated(layout, samples, titles.unit(), dt_s, vertical=mentions_only_vertical("\n".join(titles.lines)))


def _runs_down_columns(samples: Array, columns: int) -> bool:
    """Neighbours in time are alike, and along true rows a line break is a step like any other. Factors assumed."""
    rows = samples[: len(samples) // columns * columns].reshape(-1, columns)
    if len(rows) < _FEWEST_ROWS:
        return False
    along, down, to_next_row = (
        np.abs(steps).mean() for steps in (np.diff(rows), np.diff(rows, axis=0), rows[1:, 0] - rows[:-1, -1])
    )
    return bool(down < 0.8 * along or to_next_row > 2.5 * along)


def _width(source: Source, header: Header) -> int | None:
    """Gives the width of the fields, where they have no decimal points."""
    if not header.fortran or re.search("[.,]", source.lines[header.start]):
        return None
    if int(header.fortran[2] or 0):
        refuse(
            Message(
                "record.no_decimal_points",
                "has no decimal points on line {line}, though its Fortran format has decimals",
                line=header.start + 1,
            )
        )
    return int(header.fortran[1])
