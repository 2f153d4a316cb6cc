"""From the cells under a header to rows of fields."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import Any

from rules.engine import Input
from rules.engine.faults import MOST_FAULTS, Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.paths import put
from rules.engine.quoting import printable
from rules.engine.values import choice_fault
from rules.registry import kinds
from services.files.elements import Row
from services.files.schedules.columns import (
    Column,
    Heading,
    columns_of,
    holds_no_design_value,
    known_headings,
    paths_of,
)
from services.files.schedules.headers import LABEL_PATHS, Header
from services.files.schedules.notes import Notes
from services.files.schedules.other_rows import RowSorter, is_footnote, is_like_a_member, is_value
from services.files.schedules.sheets import DASHES, BadCell, Cell, Sheet, Struck, is_note, text_of
from services.files.schedules.values import NOT_A_NUMBER, Marks, marks_of, plain_number, value_of
from services.files.schedules.words import kind_named

_FEW = 3  # so many faults are listed one by one, even if they are most of a row
_MOST_HEADINGS_REFUSED = 50  # a suggestion is slow to find
_ABOVE_HEADER = Message("schedule.member_above_header", "looks like a member above the header: move it below")
_NO_HEADING = Message("schedule.no_heading", "has a value but no heading")
_NO_MEMBER = Message(
    "schedule.row_not_understood",
    "has a layout that is not understood: it has text where a member has numbers. Keep one table in each sheet",
)
_MERGED = Message(
    "schedule.merged_cells", "is merged with a cell of another field: unmerge the cells and fill in each one"
)
_STRUCK_LABEL = Message(
    "schedule.struck_label",
    "is struck out, but the member's values are not: strike out the whole member, or none of it",
)
_STRUCK_HEADING = Message(
    "schedule.struck_heading",
    "is struck out, but its values are not: strike out the heading and all its values, or none of them",
)
_NEEDS_KIND = Message(
    "schedule.heading_needs_kind", "has a heading whose meaning depends on the kind of member, so the row needs a kind"
)


class Table:
    """A cell that cannot be read adds a fault, and is None among the fields."""

    def __init__(self, header: Header, notes: Notes, faults: list[Fault]) -> None:
        self.header, self.sheet, self.notes, self.faults = header, header.sheet, notes, faults
        self.body = {
            at: cells for at, cells in self.sheet.rows.items() if at > header.rows[0] and at not in header.rows
        }
        self.columns: dict[int, dict[str, Column | BadCell]] = {}  # each for the kinds that have it
        self.skipped: set[int] = set()
        self.unheaded: set[int] = set()
        self.positions: dict[str | None, dict[str, int]] = {None: {}}  # by kind and path
        self.unconverted: dict[str, dict[int, str]] = {}  # by kind, the paths of numbers in their own units
        self.values: dict[tuple[str | None, int, Cell], tuple[str, Any]] = {}  # most values come again and again
        self.members: list[int] = []
        self.other_rows: set[int] = set()
        self._pass_titles()
        if self._read_headings():
            self._sort_rows()

    def _pass_titles(self) -> None:
        for number, cells in self.sheet.rows.items():
            if number >= self.header.rows[0]:
                return
            if is_like_a_member(cells):
                self.faults.append(Fault(self.sheet.place(number), _ABOVE_HEADER))
            self._leave_out_row("title", number)

    def _leave_out_row(self, cause: str, number: int) -> None:
        if cause != "no_design_value":  # a formula that shows nothing may yet make that row a member
            self.other_rows.add(number)
        texts = [text_of(cell) for cell in self.sheet.written(number).values()]
        self.notes.leave_out(cause, self.sheet, number, text=" ".join(texts[:4]))

    def _read_headings(self) -> bool:
        """Says whether the header is understood. If it is not, that is the one fault."""
        refused = []
        for position, heading in self.header.headings.items():
            text = heading.text if isinstance(heading, Heading) else text_of(heading)
            try:
                if cause := self._cause_to_skip(position, heading):
                    self.skipped.add(position)
                    self.notes.leave_out(cause, self.sheet, column=position, text=text)
                else:
                    self._add_column(position, heading)
            except BadCell as error:
                row = max(number for number in self.header.rows if position in self.sheet.rows[number])
                refused.append(Fault(self.sheet.place(row, position, printable(text[:100])), error.message))
                if len(refused) > _MOST_HEADINGS_REFUSED:
                    break
        is_understood = len(refused) <= _FEW or len(refused) < min(len(self.columns), _MOST_HEADINGS_REFUSED)
        self.faults += refused if is_understood else [self._layout_fault(refused[0])]
        return is_understood

    def _layout_fault(self, first: Fault) -> Fault:
        message = Message(
            "schedule.header_not_understood",
            "has a layout that is not understood: most of its headings cannot be read. The first, {place}, {cause}",
            place=first.path,
            cause=first.message,
        )
        return Fault(self.sheet.place(self.header.rows[0]), message)

    def _cause_to_skip(self, position: int, heading: Heading | Cell) -> str | None:
        if isinstance(heading, Struck):
            if position not in self._filled:
                return "struck"
            raise BadCell(_STRUCK_HEADING)
        if not isinstance(heading, Heading):
            return None
        if is_note(heading.text):
            return "hash"
        if holds_no_design_value(heading):
            # A joint's `location` is a design value, but a brace's is a note.
            is_field = paths_of(heading.text) and not self._kinds.isdisjoint(columns_of(heading))
            return None if is_field else "no_design_value"
        if (
            self.sheet.is_turned
            and not paths_of(heading.text)
            and (position not in self._filled or position in self._title_block)
        ):
            return "footnote" if is_footnote(heading.text) else "title"
        return None

    @cached_property
    def _filled(self) -> set[int]:
        """The columns that have a value which is not struck out."""
        cells = (each for number in self.body for each in self.sheet.written(number).items())
        return {position for position, cell in cells if not isinstance(cell, Struck) and cell not in DASHES}

    @cached_property
    def _title_block(self) -> set[int]:
        """In a turned sheet, the lines with no number that an empty line divides from the first field."""
        headings = self.header.headings
        start = min(
            (at for at, each in headings.items() if isinstance(each, Heading) and paths_of(each.text)), default=0
        )
        while start in headings:
            start -= 1
        numbered = {at for cells in self.body.values() for at, cell in cells.items() if at < start and is_value(cell)}
        return {at for at in headings if at < start} - numbered

    @cached_property
    def _kinds(self) -> set[str]:
        """The kinds that the rows may be of."""
        headings = self.header.headings.items()
        at = next((at for at, each in headings if isinstance(each, Heading) and "kind" in paths_of(each.text)), 0)
        named = (kind_named(text_of(cells.get(at)) or self.sheet.name or "") for cells in self.body.values())
        return set(filter(None, named)) or set(kinds())

    def _add_column(self, position: int, heading: Heading | Cell) -> None:
        if isinstance(heading, BadCell):
            raise BadCell(heading.message)
        if not isinstance(heading, Heading):
            raise BadCell(Message("schedule.heading_not_text", "is not a known field"))
        columns = columns_of(heading)
        paths = {kind: column.path for kind, column in columns.items() if isinstance(column, Column)}
        if any(path in self.positions.get(kind, ()) for kind, path in paths.items()):
            raise BadCell(Message("schedule.repeated_heading", "is given more than once"))
        self.columns[position] = columns
        for kind, path in paths.items():
            self.positions.setdefault(kind, {})[path] = position
            self.positions[None].setdefault(path, position)
        for kind, column in columns.items():
            if isinstance(column, Column) and isinstance(column.field, Input) and not column.convert:
                self.unconverted.setdefault(kind, {})[position] = column.path

    def _sort_rows(self) -> None:
        labels = {path: at for path, at in self.positions[None].items() if path in LABEL_PATHS}
        for number, cause in RowSorter(self.header, labels, self.skipped).sorted_rows():
            if cause:
                self._leave_out_row(cause, number)
            else:
                self.members.append(number)

    def rows(self, *, is_joined: bool) -> Iterator[Row]:
        marks = self._marks()
        for number in self.members:
            known = len(self.faults)
            if known >= MOST_FAULTS:
                return
            kind, fields = self._fields(number, marks)
            texts = sum(getattr(fault.message, "code", "") == NOT_A_NUMBER.code for fault in self.faults[known:])
            cells = self.body[number].values()
            if texts and ((texts > _FEW and 2 * texts > len(cells)) or known_headings(cells) > 1):
                self.faults[known:] = [Fault(self.sheet.place(number), _NO_MEMBER)]
                return
            yield Row(fields, partial(_locate, self.sheet, self.positions.get(kind, {}), number))
        for (number, position), text in self.sheet.struck_text.items():
            if position in self.columns and number not in self.other_rows:
                self.notes.leave_out("struck_text", self.sheet, number, position, text)
        self._note_stale_formulas(is_joined)

    def _marks(self) -> Marks:
        numeric = {
            position
            for position, columns in self.columns.items()
            if any(isinstance(each, Column) and isinstance(each.field, Input) for each in columns.values())
        }
        numbers, others = set[str](), set[str]()
        for number in self.members:
            for position, cell in self.body[number].items():
                if isinstance(cell, str):
                    (numbers if position in numeric else others).add(cell)
        return marks_of(self.sheet.delimiter, numbers, others)

    def _note_stale_formulas(self, is_joined: bool) -> None:
        """A formula that shows nothing counts too. A mark is no design value, unless it chooses a model's elements."""
        stale: dict[int, list[int]] = {}
        for number, position in sorted(self.sheet.stale):
            is_struck = isinstance(self.body.get(number, {}).get(position), Struck)
            if number > self.header.rows[0] and number not in self.other_rows and not is_struck:
                stale.setdefault(position, []).append(number)
        for position, numbers in stale.items():
            path = self._path_at(position) if position in self.columns else None
            if path and (is_joined or path not in ("mark", "external_id")):
                self.notes.stale_formulas[f"{self.sheet.address(numbers[0], position)} ({path})"] = len(numbers)

    def _fields(self, number: int, marks: Marks) -> tuple[str | None, Json]:
        cells, copies = self.body[number], self.sheet.copies
        stated = cells.get(self.positions[None].get("kind", 0), self.sheet.name)
        kind = kind_named(stated) if isinstance(stated, str) else None
        fields: Json = {"kind": kind} if kind else {}
        unconverted = self.unconverted.get(kind or "", {})
        for position, cell in cells.items():
            if position not in self.columns:
                if position not in self.header.headings and position not in self.unheaded and cell not in DASHES:
                    self.unheaded.add(position)
                    self.faults.append(Fault(self.sheet.place(number, position), _NO_HEADING))
                continue
            if copies and copies.get((number, position), (0, position))[1] != position and cell not in DASHES:
                cell = BadCell(_MERGED)
            if not (path := unconverted.get(position)) or (value := plain_number(cell, marks)) is None:
                path, value = self.values.get((kind, position, cell)) or self._read(number, position, cell, kind, marks)
            if path:
                put(fields, path, value)
        return kind, fields

    def _read(self, number: int, position: int, cell: Cell, kind: str | None, marks: Marks) -> tuple[str, Any]:
        """Gives a cell's path and its value. The path is empty if the cell gives no field."""
        column = self._column_for(position, kind)
        path = column.path if isinstance(column, Column) else ""
        if isinstance(cell, Struck) and path not in LABEL_PATHS:
            self.notes.leave_out("struck", self.sheet, number, position, cell.text)
            return "", None
        try:
            if isinstance(cell, Struck):
                raise BadCell(_STRUCK_LABEL)
            if isinstance(column, BadCell):
                if cell in DASHES:
                    return "", None
                raise BadCell(column.message)
            value = kind if kind and path == "kind" else value_of(cell, column, marks)
            if path == "kind" and value and (fault := choice_fault(value, kinds())):
                raise BadCell(fault)
        except BadCell as error:
            self.faults.append(
                Fault(self.sheet.place(number, position, path or self._path_at(position)), error.message)
            )
            return path, None
        self.values[kind, position, cell] = found = ("" if value is None else path), value
        return found

    def _path_at(self, position: int) -> str:
        return next(each.path for each in self.columns[position].values() if isinstance(each, Column))

    def _column_for(self, position: int, kind: str | None) -> Column | BadCell:
        columns = self.columns[position]
        if kind is None:  # a row for a model's element may leave its kind to the model
            read = [each for each in columns.values() if isinstance(each, Column)]
            agree = len(read) == len(columns) and len({each.path for each in read}) == 1
            return read[-1] if agree else BadCell(_NEEDS_KIND)
        return columns.get(kind) or BadCell(
            Message(
                "schedule.field_of_other_kind", "is not a field of {kind}, so it must be empty in this row", kind=kind
            )
        )


def _locate(sheet: Sheet, positions: Mapping[str, int], row: int, path: str) -> str:
    return sheet.place(row, positions.get(path), path)
