"""A schedule as a grid of cells, whatever file it came from."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from rules.engine.messages import Message
from services.files.text import ERROR_VALUE, half_width
from services.foundations.errors import TooLarge
from services.foundations.settings import Settings

COMMENT = "#"
GENERAL = "General"
DASHES = frozenset(
    form.replace("-", dash) for dash in "-‐‑‒–—―−－ーｰ─" for form in ("-", "--", "---", "(-)", "[-]", "（-）")
)
_NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,/%]*")


class Figure(NamedTuple):
    """A number that a workbook holds as a number."""

    value: float
    format: str = GENERAL


class Struck(NamedTuple):
    """A cell that is struck out as a whole."""

    text: str


class BadCell(ValueError):
    """Says what is wrong with a cell. It also stands in a grid for a cell that has no usable value."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


UNSAVED = BadCell(
    Message("schedule.unsaved_formula", "holds a formula with no saved value: recalculate the workbook and save it")
)
Cell: TypeAlias = str | Figure | Struck | BadCell
Cells: TypeAlias = dict[int, Cell]  # those that are filled, by column from 1
At: TypeAlias = tuple[int, int]  # row and column


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


@dataclass
class Sheet:
    name: str | None = None
    rows: dict[int, Cells] = field(default_factory=dict)  # those that are filled, by number from 1
    delimiter: str | None = None
    widths: dict[int, int] = field(default_factory=dict)  # cells in each row of a text file, empty ones too
    open_end: int = 0  # the last row of a text file, if no line break ends it
    merged: list[Area] = field(default_factory=list)
    copies: dict[At, At] = field(default_factory=dict)  # the source of each cell that `fill_merged` filled
    stale: set[At] = field(default_factory=set)  # formulas whose saved results may be out of date
    struck_text: dict[At, str] = field(default_factory=dict)  # what was taken out of partly struck cells
    is_turned: bool = False  # its rows are the file's columns

    def in_file(self, row: int | None, column: int | None) -> tuple[int | None, int | None]:
        return (column, row) if self.is_turned else (row, column)

    def place(self, row: int | None = None, column: int | None = None, path: str = "") -> str:
        row, column = self.in_file(row, column)
        parts = [f"sheet '{self.name}'" if self.name else "", f"row {row}" if row else ""]
        words = ", ".join(filter(None, [*parts, f"column {letters(column)}" if column else ""]))
        return words[:1].upper() + words[1:] + (f" ({path})" if path else "")

    def address(self, row: int, column: int) -> str:
        """Name a cell as a formula does, which is the same in every language."""
        row, column = (column, row) if self.is_turned else (row, column)
        return f"'{self.name}'!{letters(column)}{row}"

    def written(self, row: int) -> Cells:
        """Give a row's cells without those that only repeat a merged cell."""
        cells = self.rows[row]
        return {at: cell for at, cell in cells.items() if (row, at) not in self.copies} if self.copies else cells

    def turned(self) -> "Sheet":
        rows: dict[int, Cells] = {}
        for number, cells in self.rows.items():
            for column, cell in cells.items():
                rows.setdefault(column, {})[number] = cell
        return Sheet(
            self.name,
            dict(sorted(rows.items())),
            self.delimiter,
            merged=[Area(top, left, bottom, right) for left, top, right, bottom in self.merged],
            stale={(column, row) for row, column in self.stale},
            struck_text={(column, row): text for (row, column), text in self.struck_text.items()},
            is_turned=True,
        )

    def fill_merged(self, allowance: "Allowance") -> None:
        """Give each cell of a merged area what the area shows. A value that the area hides is dropped."""
        if not self.merged:
            return
        grid = Grid(self, allowance)
        for area in self.merged:
            first = area.top, area.left
            shown = self.rows.get(area.top, {}).get(area.left)
            for row, column in grid.within(area):
                if shown is None:
                    self.rows[row].pop(column, None)
                elif (row, column) != first:
                    self.rows[row][column], self.copies[row, column] = shown, first
                    if first in self.stale:
                        self.stale.add((row, column))
        self.rows = {number: dict(sorted(cells.items())) for number, cells in self.rows.items() if cells}


class Allowance:
    """Counts the cells of a schedule against their limit."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.left = settings, settings.max_json_values

    def take(self, cells: int) -> None:
        self.left -= cells
        if self.left < 0:
            limit = self.settings.describe("max_json_values")
            raise TooLarge(
                Message(
                    "schedule.too_many_cells", "The schedule has too many cells. The limit is {limit}.", limit=limit
                )
            )


class Grid:
    """The rows and columns that a sheet uses. An area in a file may be far larger, such as whole columns."""

    def __init__(self, sheet: Sheet, allowance: Allowance) -> None:
        self.rows, self.columns = sorted(sheet.rows), sorted(set().union(*sheet.rows.values()))
        self.allowance = allowance

    def within(self, area: Area) -> list[At]:
        rows = self.rows[bisect_left(self.rows, area.top) : bisect_right(self.rows, area.bottom)]
        columns = self.columns[bisect_left(self.columns, area.left) : bisect_right(self.columns, area.right)]
        self.allowance.take(max(len(rows), 1) * max(len(columns), 1))
        return [(row, column) for row in rows for column in columns]


def too_many_members(settings: Settings) -> TooLarge:
    limit = settings.describe("max_members")
    return TooLarge(
        Message("schedule.too_many_members", "The schedule has too many members. The limit is {limit}.", limit=limit)
    )


def letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def is_note(cell: Cell | None) -> bool:
    return isinstance(cell, str) and cell.startswith(COMMENT) and not ERROR_VALUE.fullmatch(cell)


def is_figure(cell: Cell | None) -> bool:
    return isinstance(cell, Figure) or (isinstance(cell, str) and bool(_NUMERIC.fullmatch(half_width(cell[:60]))))


def text_of(cell: Cell | None) -> str:
    if isinstance(cell, Figure):
        return f"{cell.value:.15g}"
    return cell.text if isinstance(cell, Struck) else cell if isinstance(cell, str) else ""
