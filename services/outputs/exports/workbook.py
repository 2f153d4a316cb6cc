"""The rows as an XLSX workbook, with a sheet for each table."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from typing import IO, Any

import xlsxwriter

from rules.engine.result_types import Result
from services.outputs.exports.tables import Row, rows, summary, tables_of, writable
from services.outputs.reports.subject import Subject

_MOST_ROWS = 1_048_575  # of a sheet, below its header
_WIDTHS = {"kind": 16, "external_id": 26, "verdict": 15, "item": 40, "place": 28, "value": 70, "reason": 70}
_WIDTHS |= {"message": 90, "rule": 38, "governing": 38, "warning": 38}
_WIDTHS |= {"doubt": 70, "field": 38, "outside_tested_range": 22}
_FILLS = {"fail": "#F8D0CC", "incomplete": "#FCE8B2", "not_checked": "#FCE8B2", "waived": "#DCE3F5"}


def write_workbook(subject: Subject[Result], most_rows: int = _MOST_ROWS) -> bytes:
    stream = io.BytesIO()
    with new_book(stream) as book:
        facts = ({"item": item, "value": value} for item, value in summary(subject).items())
        _write_sheet(book, "Summary", ("item", "value"), facts)
        for table, columns in tables_of(subject).items():
            write_table(book, f"{table.title()}s", columns, rows(subject, table), most_rows)
    return stream.getvalue()


def new_book(stream: IO[bytes]) -> Any:
    return xlsxwriter.Workbook(stream, {"constant_memory": True, "use_zip64": True})


def write_table(book: Any, name: str, columns: Sequence[str], left: Iterator[Row], most_rows: int = _MOST_ROWS) -> None:
    _write_sheet(book, name, columns, islice(left, most_rows))
    for number, first in zip(count(2), left):  # a full sheet is continued on another
        _write_sheet(book, f"{name} {number}", columns, chain([first], islice(left, most_rows - 1)))


def _write_sheet(book: Any, name: str, columns: Sequence[str], content: Iterable[Row]) -> None:
    sheet, line = book.add_worksheet(name), 0
    fills = {verdict: book.add_format({"bg_color": colour}) for verdict, colour in _FILLS.items()}
    short, long = (book.add_format({"num_format": digits}) for digits in ("0.00", "0.00############"))
    for place, column in enumerate(columns):
        style = book.add_format({"align": "left"}) if column == "value" else None
        sheet.set_column(place, place, _WIDTHS.get(column, 17 if column == "ratio" else 12), style)
    sheet.write_row(0, 0, columns, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    for line, row in enumerate(content, 1):
        for place, column in enumerate(columns):
            if (value := row.get(column)) is None:
                continue
            if isinstance(value, str):
                if value.startswith("<r>"):  # which XlsxWriter would take for its own markup
                    sheet.write_rich_string(line, place, "<", "r", writable(value[2:]))
                else:
                    sheet.write_string(line, place, writable(value), fills.get(value) if column == "verdict" else None)
            elif column != "ratio":
                sheet.write(line, place, value)
            elif 1 < value < 1.01:  # must not show as 1.00, in the 15 digits that a spreadsheet keeps
                sheet.write_number(line, place, max(value, 1 + 1e-14), long)
            else:
                sheet.write_number(line, place, value, short)
    sheet.autofilter(0, 0, line, len(columns) - 1)
