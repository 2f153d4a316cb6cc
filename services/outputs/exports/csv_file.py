"""All rows as one CSV table, told apart by its first column."""

import csv
import io
import re
from functools import lru_cache

from rules.engine.result_types import Result
from services.outputs.exports.tables import FIRST_COLUMNS, LATER_COLUMNS, rows, summary, tables_of, writable
from services.outputs.reports.subject import Subject

_ORDER = [part[table] for part in (FIRST_COLUMNS, LATER_COLUMNS) for table in ("check", "member", "warning")]
_HEADER = ["record", "item", "value", *dict.fromkeys(column for columns in _ORDER for column in columns)]
# Where the list separator is a semicolon, a spreadsheet starts a cell there, or at a line's start, despite the quotes.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@－＝＋＠])")


def write_csv(subject: Subject[Result]) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream)
    tables = tables_of(subject)
    header = list(dict.fromkeys([*_HEADER, *(column for columns in tables.values() for column in columns)]))
    writer.writerow(header)

    def write(table: str, cells: dict[str, object]) -> None:
        values = map(cells.get, header[1:])
        writer.writerow([table, *[as_text(value) if isinstance(value, str) else value for value in values]])

    for item, value in summary(subject).items():
        write("summary", {"item": item, "value": value})
    for table in tables:
        for row in rows(subject, table):
            write(table, row)
    return stream.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes the local code page


@lru_cache(1024)
def as_text(text: str) -> str:
    return _FORMULA.sub(r"\1'", writable(text))
