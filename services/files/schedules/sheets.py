"""A schedule as a grid of cells, whatever file it came from."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from rules.engine.messages import Message

COMMENT = "#"


class Figure(NamedTuple):
    """A number that a workbook holds as a number."""

    value: float
    percent: bool = False  # shown times 100
    width: int = 0  # shown with leading zeros to this many digits


class BadCell(ValueError):
    """Says what is wrong with a cell. It also stands in a grid for a cell that has no usable value."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


Cell: TypeAlias = str | Figure | BadCell
Cells: TypeAlias = dict[int, Cell]  # those that are filled, by column from 1


@dataclass
class Sheet:
    name: str | None = None
    rows: dict[int, Cells] = field(default_factory=dict)  # those that are filled, by number from 1
    delimiter: str | None = None
    widths: dict[int, int] = field(default_factory=dict)  # cells in each row of a text file, empty ones too
    open_end: int = 0  # the last row of a text file, if no line break ends it
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # left, top, right, bottom

    def place(self, row: int | None = None, column: int | None = None, path: str = "") -> str:
        parts = [f"sheet '{self.name}'" if self.name else "", f"row {row}" if row else ""]
        words = ", ".join(filter(None, [*parts, f"column {letters(column)}" if column else ""]))
        return words[:1].upper() + words[1:] + (f" ({path})" if path else "")


def letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def trimmed(text: str) -> str:
    """Removes the spaces, and the invisible characters, that pasting leaves around it."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u2060").strip()
