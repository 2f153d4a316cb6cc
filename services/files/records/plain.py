"""Files with no standard header: one column, time and acceleration, or fixed-width rows."""

import re

import numpy as np

from calc.equation import Array
from rules.engine.messages import Message
from services.files.directions import mentions_only_vertical
from services.files.records.block import Block, read_block, require_count
from services.files.records.source import Source, Stated, refuse
from services.files.records.table import require_no_gap
from services.files.records.times import step_between
from services.files.records.titles import Titles

_FEWEST_IN_A_ROW = 5  # with fewer, and no Fortran format, the columns may well be components
_FEWEST_ROWS = 20  # from which to judge the way that samples run


def read(source: Source) -> Stated:
    titles = Titles(source)
    block = read_block(source, titles.start, width=_width(source, titles))
    columns, samples, dt_s = block.columns(short_end=True), block.values, titles.dt_s()
    first = samples[::columns]
    rising = len(first) > 2 and np.mean(np.diff(first) > 0) > 0.95
    if columns == 2 and (rising or not titles.fortran):
        layout, samples, titled = "two_column", samples[1 :: block.columns(2)], dt_s
        dt_s = _step(first / 1000 if titles.in_milliseconds() else first, block)
        if titled is not None and abs(titled - dt_s) > 1e-3 * dt_s:
            refuse(
                Message(
                    "record.titled_step_differs",
                    "has a time step of {titled} s in its titles, but of {step} s in its first column",
                    titled=f"{titled:g}",
                    step=f"{dt_s:g}",
                )
            )
    elif columns == 1:
        layout = "fixed_width" if titles.fortran else "one_column"
        _require_only_samples(block)
    else:
        layout = "fixed_width"
        named = bool(titles.lines) and len(re.split(r"\s*[,;\t]\s*", titles.lines[-1])) == columns
        table = not titles.fortran and not len(samples) % columns and (named or columns < _FEWEST_IN_A_ROW)
        table = table or (not titles.fortran and _runs_down_columns(samples, columns))
        if table or (rising and (len(first) > 10 or not titles.fortran)):
            refuse(
                Message(
                    "record.several_columns",
                    "has {count} columns that may be times or separate components. Keep only time and one "
                    "acceleration, or, if the samples run along the rows, put a Fortran format "
                    "such as (8F10.3) above them",
                    count=columns,
                )
            )
    if (counts := titles.counts()) and len(samples) not in counts:
        require_count(min(max(counts), 10**18), len(samples))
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


def _width(source: Source, titles: Titles) -> int | None:
    """Gives the width of the fields, where they have no decimal points."""
    if not titles.fortran or re.search("[.,]", source.lines[titles.start]):
        return None
    if int(titles.fortran[2] or 0):
        refuse(
            Message(
                "record.no_decimal_points",
                "has no decimal points on line {line}, though its Fortran format has decimals",
                line=titles.start + 1,
            )
        )
    return int(titles.fortran[1])


def _require_only_samples(block: Block) -> None:
    require_no_gap(block.start + 1 + np.flatnonzero(block.counts))
    values = block.values
    for row, value in enumerate(values[:4]):
        if len(values) - 4 <= value < len(values) and value % 1 == 0 and value > np.abs(values[4:]).max(initial=10):
            refuse(
                Message(
                    "record.count_among_samples",
                    "seems to give its count on line {line}. Remove the lines that are not samples",
                    line=block.line_of(row),
                )
            )


def _step(times: Array, block: Block) -> float:
    dt_s = step_between(times, block.line_of)
    if dt_s >= 1:
        refuse(
            Message(
                "record.first_column_not_time",
                "has a first column that rises by {step}, so it cannot be the time in seconds",
                step=f"{dt_s:g}",
            )
        )
    return dt_s
