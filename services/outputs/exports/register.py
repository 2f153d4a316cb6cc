"""The register as a spreadsheet."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO

from api_spec.register import RegisterRow
from services.outputs.exports.csv_file import as_text
from services.outputs.exports.tables import Row
from services.outputs.exports.workbook import sheets_of
from services.outputs.exports.xlsx import write_xlsx

COLUMNS = (
    *("project", "mark", "kind", "verdict", "ratio", "governing", "waived", "reason"),
    *("review", "reviewed_by", "reviewed_at", "outdated_rules"),
    *("job", "type", "title", "labels", "submitted_by", "submitted_at"),
)


def write_register(rows: Iterable[RegisterRow], format: str) -> IO[bytes]:
    """Returns a temporary file for the caller to close, so that an error comes before a byte is sent."""
    with ExitStack() as unless_whole:
        file = unless_whole.enter_context(tempfile.TemporaryFile())
        {"csv": _write_csv, "xlsx": _write_workbook}[format](file, map(_cells, rows))
        file.seek(0)
        unless_whole.pop_all()
    return file


def _cells(row: RegisterRow) -> Row:
    review = row["review"]
    return {
        **row,
        "review": review and review["decision"],
        "reviewed_by": review and review["by"],
        "reviewed_at": review and review["at"],
        "outdated_rules": ", ".join(row["outdated_rules"]) or None,
        "labels": ", ".join(f"{name}={value}" for name, value in row["labels"].items()) or None,
    }


def _write_csv(file: IO[bytes], rows: Iterator[Row]) -> None:
    stream = io.TextIOWrapper(file, "utf-8-sig", newline="")  # without the mark, Excel assumes the local code page
    writer = csv.writer(stream)
    writer.writerow(COLUMNS)
    for row in rows:
        writer.writerow(as_text(value) if isinstance(value, str) else value for value in map(row.get, COLUMNS))
    stream.detach()


def _write_workbook(file: IO[bytes], rows: Iterator[Row]) -> None:
    write_xlsx(file, sheets_of("Members", COLUMNS, rows))
