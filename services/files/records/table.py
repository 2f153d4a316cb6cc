"""Samples in columns, with the headings above them. An empty cell or a cell of text keeps its place."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calc.equation import Array
from rules.engine.messages import Message
from services.files.records.block import with_decimal_points
from services.files.records.source import (
    HEAD_LINES,
    HEAD_WIDTH,
    NO_SAMPLES,
    NUMBER,
    PADDING,
    SAMPLE,
    Source,
    number,
    quote,
    refuse,
    refuse_count,
)

TIME = re.compile(
    r"t(?![a-z0-9])|(?:elapsed|pseudo|total|step)?[\s_-]*time|m?sec(?:s|onds?)?\b|時間|時刻|経過時間|秒", re.IGNORECASE
)
_SAMPLE_NUMBER = re.compile(
    r"(?:(?:sample|step|data|point|record|row)[\s_]*)?(?:no\.?|number|num|index|idx|#)?|[ik]|(?-i:n)|№|.*番号|連番|ステップ",
    re.IGNORECASE,
)
_NUMBER = re.compile(NUMBER, re.IGNORECASE)
_ROW = re.compile(r'[\s",;]*[-+]?[.,]?\d')
_UNIT = re.compile(r"[(\[].*[)\]]|-|m?s|m?sec|[cm]?m(?:/.*)?|in|(?:m|% ?)?g|gal|m?rad|deg|%|k?n(?:.?m)?", re.IGNORECASE)
_UNIT_IN_HEADING = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_TIME_UNITS = {"s", "sec", "ms"}
_MOST_COLUMNS = 1000


class Column(NamedTuple):
    position: int  # from 0
    heading: str  # with its unit, if a row of units gives that; empty if there is none

    @property
    def name(self) -> str:
        """The heading without what it has in brackets."""
        return _UNIT_IN_HEADING.sub("", self.heading).strip()

    @property
    def names(self) -> tuple[str, ...]:
        """What a user may call the column. The first is the one to show."""
        return tuple(filter(None, (self.name, self.heading, str(self.position + 1))))

    @property
    def bracketed(self) -> list[str]:
        return [text.strip() for text in _UNIT_IN_HEADING.findall(self.heading)]

    @property
    def is_time(self) -> bool:
        units = {text.lower() for text in self.bracketed}
        if self.name == "T" and self.position > 0:  # the transverse component, as in L, T, V
            return bool(units & _TIME_UNITS)
        return bool(TIME.match(self.name) or units & _TIME_UNITS)

    @property
    def is_sample_number(self) -> bool:
        return bool(self.name and _SAMPLE_NUMBER.fullmatch(self.name)) and not self.bracketed


class Table:
    def __init__(self, source: Source) -> None:
        self._source = source
        first = next((index for index in range(source.end) if _ROW.match(source.lines[index])), None)
        if first is None:
            refuse(NO_SAMPLES)
        # Titles may begin with a number too, so the later rows are asked what a row is like.
        later = source.lines[first + (source.end - first) // 4 : source.end]
        typical = [*filter(_ROW.match, later[:200] + later[200 :: len(later) // 200 + 1])] or [source.lines[first]]
        self._separator = _separator(typical, source.lines[first - 1] if first else "")
        [((self._width, numeric), _)] = Counter(map(self._shape, typical[::-1])).most_common(1)
        if not numeric or self._width > _MOST_COLUMNS:
            refuse(NO_SAMPLES)
        start = self._start = next(index for index in range(source.end) if self._is_row(index, numeric))
        if self._shape(source.lines[start])[0] != self._width or not self._has_number(start, numeric[0]):
            source.refuse_line(start)
        self.filled = sum(map(bool, self._cells(source.lines[start])))  # the cells of a row, without padding
        above = [line[:100_000] for line in source.lines[:start] if line.strip(PADDING)]
        headings, used = self._headings(above, numeric[-1] + 1)
        self.titles = [line[:HEAD_WIDTH] for line in above[: len(above) - used][-HEAD_LINES:]]
        if used and not headings[0] and all(headings[1:]) and self._cells(source.lines[start])[0] in ("0", "1"):
            headings[0] = "index"  # pandas leaves its index unnamed
        self.columns = [Column(position, headings[position] if used else "") for position in numeric]

    @cached_property
    def _rows(self) -> list[int]:
        source = self._source
        rows = [index for index in range(self._start, source.end) if source.lines[index].strip(PADDING)]
        source.limit(len(rows))
        return rows

    @property
    def is_delimited_and_full(self) -> bool:
        """Says whether marks separate the cells and the last row has all its numbers, as rows of samples need not."""
        last = self._shape(self._source.lines[self._source.end - 1])[1]
        return self._separator is not None and len(last) >= len(self.columns)

    def starts_by_rising(self, column: Column) -> bool:
        lines = self._source.lines[self._start : min(self._start + 12, self._source.end)]
        cells = [cell for line in lines for cell in self._cells(line)[column.position :][:1]]
        values = [number(cell, column.name) for cell in cells if _NUMBER.fullmatch(cell)]
        return len(values) > 1 and sum(after > before for before, after in pairwise(values)) > 0.8 * (len(values) - 1)

    def line_of(self, row: int) -> int:
        return self._rows[row] + 1

    def values(self, column: Column) -> Array:
        source, cells = self._source, []
        for index in self._rows:
            row = self._cells(source.lines[index])
            if len(row) != self._width:
                refuse_count(index + 1, len(row), self._width)
            if not _NUMBER.fullmatch(cell := row[column.position]):
                source.refuse_line(index)
            cells.append(cell)
        # The semicolons say that a comma within a cell does not separate two values.
        text = with_decimal_points(";".join([*cells, ""])).lower().replace("d", "e")
        values = np.array(text.split(";")[:-1], float)
        if not (finite := np.isfinite(values)).all():
            source.refuse_line(self._rows[finite.argmin()])
        if self._width == 1:
            require_no_gap(np.array(self._rows) + 1)
            require_no_count(values, self.line_of)
        return values

    def _cells(self, line: str) -> list[str]:
        if self._separator is None:
            return line.replace('"', " ").split()
        if '"' not in line or len(line) > csv.field_size_limit():
            return [cell.strip() for cell in line.split(self._separator)]
        return [cell.strip() for cell in next(csv.reader([line], delimiter=self._separator, skipinitialspace=True))]

    def _shape(self, line: str) -> tuple[int, tuple[int, ...]]:
        """Gives the number of cells, and the positions of those that hold numbers."""
        cells = self._cells(line)
        return len(cells), tuple(at for at, cell in enumerate(cells[:_MOST_COLUMNS]) if _NUMBER.fullmatch(cell))

    def _has_number(self, index: int, position: int) -> bool:
        return bool(_NUMBER.fullmatch(self._cells(self._source.lines[index])[position]))

    def _is_row(self, index: int, numeric: tuple[int, ...]) -> bool:
        """A row with a spoilt cell counts, so that it is refused and not skipped as a title."""
        cells = self._cells(self._source.lines[index])
        if len(cells) != self._width:
            return False
        found = [bool(SAMPLE.fullmatch(cells[at]) or _NUMBER.fullmatch(cells[at])) for at in numeric]
        return found[0] or sum(found) > len(found) / 2

    def _headings(self, above: list[str], least: int) -> tuple[list[str], int]:
        """Gives the headings, and how many of the last lines they take."""
        cells = [self._heading_cells(line, least) for line in above[-2:]]
        names, last = cells[0] if len(cells) == 2 else [], cells[-1] if cells else []
        if names and any(last) and all(_UNIT.fullmatch(cell) for cell in last if cell):
            units = (f"({cell.strip('()[]')})" if cell else "" for cell in last)
            return [f"{name} {unit}".strip() for name, unit in zip(names, units, strict=False)], 2
        return (last, 1) if last else ([], 0)

    def _heading_cells(self, line: str, least: int) -> list[str]:
        line = re.sub(r"^\s*(?:#|%|//) *(?=[^\s,;])", "", line)
        ways = [self._cells(line)]
        if self._separator is None:
            line = line.strip()
            ways = [re.split(r"(?<!\s)\s++(?![(\[])", line), line.split(), re.split(r"\s{2,}|\t", line), [line]]
            ways = [[cell.strip('",;') for cell in cells] for cells in ways]
        fitting = next((cells for cells in ways if least <= len(cells) <= self._width), [])
        return [cell[:HEAD_WIDTH] for cell in fitting]


def _separator(rows: list[str], heading: str) -> str | None:
    """Gives the mark between cells, or None for blanks."""
    for mark in ";\t,":
        if sum(mark in row for row in rows) <= len(rows) / 2:
            continue
        if mark != ",":
            return mark
        text, (_, comma, second) = "\n".join(rows), heading.partition(",")
        if re.search(r'[."]', text) or (comma and not _UNIT.fullmatch(second.strip())):
            return mark
        return mark if "," in with_decimal_points(text) else None
    return None


def counts_samples(values: Array) -> bool:
    """Says whether a column numbers its rows."""
    return len(values) > 2 and values[0] % 1 == 0 and bool((np.diff(values) == 1).all())


def require_no_gap(lines: NDArray[np.integer]) -> None:
    """Refuses a blank line among those of a single column."""
    gaps = np.diff(lines)
    if len(gaps) and gaps.max() > gaps.min():
        refuse(
            Message(
                "record.blank_line",
                "has nothing on line {line}, where a sample may be missing. Fill the line or remove it",
                line=int(lines[gaps.argmax()]) + 1,
            )
        )


def require_every_number(table: Table, column: Column) -> None:
    """Refuses a table whose sample numbers show that a row is missing or repeated."""
    steps = np.diff(table.values(column))
    if (odd := steps != 1).any():
        refuse(
            Message(
                "record.numbers_skip",
                "has sample numbers in the column {column}, but the number does not rise by 1 on line {line}",
                column=quote(column.names[0]),
                line=table.line_of(int(odd.argmax()) + 1),
            )
        )


def require_no_count(values: Array, line_of: Callable[[int], int]) -> None:
    """Refuses a single column that seems to begin with the count of its samples."""
    for row, value in enumerate(values[:4]):
        if len(values) - 4 <= value < len(values) and value % 1 == 0 and value > np.abs(values[4:]).max(initial=10):
            refuse(
                Message(
                    "record.count_among_samples",
                    "seems to give the count of its samples on line {line}. Remove the lines that are not samples",
                    line=line_of(row),
                )
            )
