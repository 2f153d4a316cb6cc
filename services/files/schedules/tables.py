"""From the cells of a sheet to its rows of fields."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

from rules.engine import Input
from rules.engine.faults import MOST_FAULTS, Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.paths import put
from rules.engine.quoting import printable
from rules.engine.values import choice_fault
from rules.registry import kinds
from services.files.elements import Row
from services.files.schedules.columns import Column, column_of, folded, known_headings
from services.files.schedules.sheets import COMMENT, BadCell, Cell, Cells, Figure, Sheet
from services.files.schedules.values import ERROR_VALUE, decimal_marks, value_of

_NO_HEADER = Message("schedule.no_header", "has no header row that names fields, such as kind and mark")
_NO_HEADER_IN_SHEET = Message(
    "schedule.no_header_in_sheet", "has no header row that names fields: start the name of a sheet of notes with #"
)
_MOST_TITLES = 200  # rows above a header
_NUMERIC = re.compile(r"[-+\d.,/%]+")


def rows_in(sheet: Sheet, faults: list[Fault]) -> Iterator[Row]:
    """Yields a sheet's members. A cell that cannot be read adds a fault, and is None among the fields."""
    numbers = list(sheet.rows)
    # A title may hold one name of a field, so the first row with two comes before it.
    known = [min(known_headings(sheet.rows[number].values()), 2) for number in numbers[:_MOST_TITLES]]
    if not any(known):
        if numbers:
            faults.append(Fault(sheet.place(), _NO_HEADER if sheet.name is None else _NO_HEADER_IN_SHEET))
        return
    start = known.index(max(known))
    for number in numbers[:start]:
        if _is_like_a_member(sheet.rows[number]):
            faults.append(
                Fault(
                    sheet.place(number),
                    Message(
                        "schedule.member_above_header",
                        "looks like a member above the header: move it, or start it with #",
                    ),
                )
            )
    yield from _Table(sheet, numbers[start], faults).rows(numbers[start + 1 :])


def _is_note(cell: Cell | None, then: str = "") -> bool:
    return isinstance(cell, str) and cell.startswith(COMMENT + then) and not ERROR_VALUE.fullmatch(cell)


def _is_like_a_member(cells: Cells) -> bool:
    figures = sum(isinstance(cell, Figure) or bool(_NUMERIC.fullmatch(str(cell))) for cell in cells.values())
    named = any(_kind_named(cell) for cell in cells.values())
    return not _is_note(next(iter(cells.values()))) and figures >= (1 if named else 4) and len(cells) > 2


def _kind_named(cell: Cell | None) -> str | None:
    if not isinstance(cell, str):
        return None
    return cell if cell in kinds() else next((kind for kind in kinds() if folded(kind) == folded(cell)), None)


class _Table:
    def __init__(self, sheet: Sheet, header: int, faults: list[Fault]) -> None:
        self.sheet, self.faults, self.header = sheet, faults, sheet.rows[header]
        self.width = sheet.widths.get(header, 0)
        self.columns: dict[int, Column] = {}
        self.positions: dict[str, int] = {}
        self.by_kind: dict[tuple[int, str | None], Column] = {}
        for position, heading in self.header.items():
            if not _is_note(heading) and len(faults) < MOST_FAULTS:
                try:
                    self._add_column(position, heading)
                except BadCell as error:
                    name = printable(heading[:100]) if isinstance(heading, str) else ""
                    faults.append(Fault(sheet.place(header, position, name), error.message))

    def _add_column(self, position: int, heading: Cell) -> None:
        if not isinstance(heading, str):
            raise BadCell(Message("schedule.heading_not_text", "is not a known field"))
        column = column_of(heading)
        if column.path in self.positions:
            raise BadCell(Message("schedule.repeated_heading", "is given more than once"))
        self.columns[position], self.positions[column.path] = column, position

    def rows(self, numbers: list[int]) -> Iterator[Row]:
        numbers = [number for number in numbers if self._is_member(self.sheet.rows[number])]
        numeric = {position for position, column in self.columns.items() if isinstance(column.field, Input)}
        cells = (cell for number in numbers for at, cell in self.sheet.rows[number].items() if at in numeric)
        marks = decimal_marks(self.sheet, {cell for cell in cells if isinstance(cell, str)})
        self._refuse_merged(numbers)
        for number in numbers:
            if len(self.faults) >= MOST_FAULTS:
                return
            self._check_width(number)
            yield Row(self._fields(number, marks), partial(_locate, self.sheet, self.positions, number))

    def _is_member(self, cells: Cells) -> bool:
        """A mark may be #1, so a row of several cells is a note only if it says so in place of its kind."""
        first = next(iter(cells.values()))
        if _is_note(cells.get(self.positions.get("kind", 0))) or (len(cells) == 1 and _is_note(first, " ")):
            return False
        return cells != self.header and not all(_is_note(self.header.get(position)) for position in cells)

    def _check_width(self, number: int) -> None:
        """An unquoted 1,234 pushes each later value into the next column, where it may well be valid."""
        width, place = self.sheet.widths.get(number, 0), self.sheet.place
        if width > self.width and self.sheet.delimiter == ",":
            self.faults.append(
                Fault(
                    place(number),
                    Message("schedule.long_row", "has more cells than the header: look for a stray comma"),
                )
            )
        elif width < self.width and number == self.sheet.open_end:
            self.faults.append(
                Fault(
                    place(number),
                    Message("schedule.short_row", "has fewer cells than the header: the file may be cut off"),
                )
            )

    def _refuse_merged(self, numbers: list[int]) -> None:
        positions = sorted(self.columns)
        for left, top, right, bottom in self.sheet.merged:
            row, at = bisect_left(numbers, top), bisect_left(positions, left)
            if row < len(numbers) and numbers[row] <= bottom and at < len(positions) and positions[at] <= right:
                place = self.sheet.place(numbers[row], positions[at], self.columns[positions[at]].path)
                self.faults.append(
                    Fault(
                        place,
                        Message("schedule.merged_cells", "is merged with other cells: unmerge them and fill in each"),
                    )
                )

    def _fields(self, number: int, marks: str) -> Json:
        cells = self.sheet.rows[number]
        stated = cells.get(self.positions.get("kind", 0))
        kind = _kind_named(stated or self.sheet.name)
        fields: Json = {"kind": kind} if kind else {}
        for position, cell in cells.items():
            if position not in self.header:
                self.faults.append(
                    Fault(
                        self.sheet.place(number, position), Message("schedule.no_heading", "has a value but no heading")
                    )
                )
            elif (column := self.columns.get(position)) and not (kind and column.path == "kind"):
                own = None
                try:
                    own = self._column_for(position, kind)
                    value = value_of(cell, own, marks)
                    if column.path == "kind" and (fault := choice_fault(value, kinds())):
                        raise BadCell(fault)
                except BadCell as error:
                    value = None
                    self.faults.append(Fault(self.sheet.place(number, position, column.path), error.message))
                if own:
                    put(fields, own.path, value)
        return fields

    def _column_for(self, position: int, kind: str | None) -> Column:
        if (position, kind) not in self.by_kind:
            self.by_kind[position, kind] = column_of(str(self.header[position]), kind)
        return self.by_kind[position, kind]


def _locate(sheet: Sheet, positions: dict[str, int], row: int, path: str) -> str:
    return sheet.place(row, positions.get(path), path)
