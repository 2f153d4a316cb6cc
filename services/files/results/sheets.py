"""Rows of cells as they stream from any file, and the places that faults name."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message

Row: TypeAlias = tuple[int, list[str]]  # its number from 1, and its cells

UNCALCULATED = "=?"  # stands for a formula with no saved value that can be trusted, and is never taken for a number
EMPTY = Message("results.empty", "holds no results")
NOT_UNDERSTOOD = Message(
    "results.not_understood",
    "is not understood: give the output of an OpenSees recorder, a table of ETABS or SAP2000 with its title row, "
    "or a table with a time column",
)


@dataclass
class Sheet:
    """A text file, or one sheet of a workbook. Its rows can be read once, and leave out those that are empty."""

    file: str
    rows: Iterator[Row]
    name: str | None = None  # None for a text file
    delimiter: str | None = None
    shows_percent: bool = False  # some cell of the workbook may show its value times 100

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """Names a place. Columns count from 0 here, and from 1 or A in the words."""
        if self.name is None:
            parts = [f"line {row}" if row else "", "" if column is None else f"column {column + 1}"]
        else:
            from openpyxl.utils.cell import get_column_letter  # a text file need not wait for it to load

            letters = "" if column is None else f"column {get_column_letter(column + 1)}"
            parts = [f"sheet '{self.name}'", f"row {row}" if row else "", letters]
        return ", ".join(filter(None, [self.file, *parts]))

    def fitted(self, row: Row, least: int, most: int | None = None) -> list[str]:
        """Gives the first `least` cells, and refuses a row whose cells may have moved to other columns.

        A text row may have empty cells up to `most`. A workbook keeps cells in their columns, so a row may be short.
        """
        number, cells = row
        if len(cells) == least:
            return cells
        found = len(trimmed(cells))
        if self.name is not None and found <= least:
            return (cells + [""] * least)[:least]
        if found > least or not least <= len(cells) <= (most or len(cells)):
            message = Message(
                "results.ragged_row",
                "has {found} columns, but {expected} are expected. The file may be cut short, or it may use "
                "another separator",
                found=len(cells),
                expected=least,
            )
            raise refusal(self.place(number), message)
        return cells[:least]


def trimmed(cells: list[str]) -> list[str]:
    """Gives the cells without the empty ones at the end."""
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


def refusal(place: str, message: Message) -> InvalidInput:
    return InvalidInput([Fault(place, message)])
