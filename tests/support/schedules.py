"""Writes schedules as offices lay them out."""

import csv
import io
from typing import Any, NamedTuple

import xlsxwriter


class Styled(NamedTuple):
    value: Any
    format: str = "General"
    struck: bool = False


class Corrected(NamedTuple):
    """The old text is struck out, and the new one follows it in the same cell."""

    old: str
    new: str


class Formula(NamedTuple):
    text: str
    saved: Any


def as_csv(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode()


def as_xlsx(sheets, merged=(), change=lambda book, sheet: None):
    """`sheets` has rows by name, or is the rows of one sheet. `merged` and `change` are for the sheet named S."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in (sheets if isinstance(sheets, dict) else {"S": sheets}).items():
            sheet = book.add_worksheet(name)
            for area in merged if name == "S" else ():
                sheet.merge_range(*area, "")
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    _write(book, sheet, (number, column), cell)
            if name == "S":
                change(book, sheet)
    return out.getvalue()


def _write(book, sheet, at, cell):
    if isinstance(cell, Styled):
        sheet.write(*at, cell.value, book.add_format({"num_format": cell.format, "font_strikeout": cell.struck}))
    elif isinstance(cell, Corrected):
        sheet.write_rich_string(*at, book.add_format({"font_strikeout": True}), cell.old, cell.new)
    elif isinstance(cell, Formula):
        sheet.write_formula(*at, cell.text, None, cell.saved)
    elif cell is not None:
        sheet.write(*at, cell)
