"""CSV and TSV."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from services.files.schedules.columns import known_headings
from services.files.schedules.sheets import Sheet, trimmed
from services.foundations.errors import TooLarge
from services.foundations.settings import Settings

DELIMITERS = ",\t;"
_HEAD = 100_000  # characters in which the header is sought
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)


def read_delimited(text: str, settings: Settings) -> Sheet:
    delimiter = delimiter_of(text) or max(DELIMITERS, key=text[:_HEAD].count)
    if text.count(delimiter) + max(map(text.count, "\r\n")) > settings.max_json_values:
        raise TooLarge(
            Message(
                "schedule.too_many_cells",
                "The schedule has more cells than {limit}.",
                limit=settings.describe("max_json_values"),
            )
        )
    sheet, number = Sheet(delimiter=delimiter), 0
    # Strict, since an open quote would otherwise swallow the rows after it.
    lines = io.StringIO(text.rstrip("\x1a"), newline="")
    try:
        for number, row in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1):
            if cells := {column: cell for column, cell in enumerate(map(trimmed, row), 1) if cell}:
                sheet.rows[number], sheet.widths[number] = dict(cells), len(row)
    except csv.Error:
        raise InvalidInput(
            [
                Fault(
                    sheet.place(number + 1),
                    Message("schedule.stray_quotation_mark", "has a quotation mark out of place"),
                )
            ]
        ) from None
    sheet.open_end = 0 if text.endswith(("\n", "\r")) else number
    return sheet


def delimiter_of(text: str) -> str | None:
    """Gives the declared delimiter, or else the one that splits some line into the most names of fields."""
    if declared := _DECLARED.match(text):
        return declared[1]
    found = dict.fromkeys(DELIMITERS, 0)
    for delimiter in DELIMITERS:
        rows = csv.reader(io.StringIO(text[:_HEAD], newline=""), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            for row in islice(rows, 200):
                found[delimiter] = max(found[delimiter], known_headings(row))
    best = max(found, key=found.__getitem__)
    return best if found[best] else None
