"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from services.files.schedules.columns import known_headings, known_paths, paths_of
from services.files.schedules.headers import MOST_TITLES
from services.files.schedules.other_rows import is_plain_label
from services.files.schedules.sheets import Allowance, Sheet, too_many_members
from services.files.text import stripped
from services.foundations.settings import Settings

DELIMITERS = ",\t;"
_HEAD = 100_000  # characters in which the header is sought
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)


def read_delimited(text: str, settings: Settings) -> Sheet:
    delimiter = delimiter_of(text) or max(DELIMITERS, key=text[:_HEAD].count)
    breaks = max(map(text.count, "\r\n"))
    Allowance(settings).take(text.count(delimiter) + breaks)
    if breaks > settings.max_members and _has_too_many_members(text, delimiter, settings.max_members):
        raise too_many_members(settings)
    sheet, number = Sheet(delimiter=delimiter), 0
    # Strict, since an open quote would otherwise swallow the rows after it.
    lines = io.StringIO(text.rstrip("\x1a"), newline="")
    try:
        for number, row in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), 1):
            if cells := {column: cell for column, cell in enumerate(map(stripped, row), 1) if cell}:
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


def _has_too_many_members(text: str, delimiter: str, most: int) -> bool:
    """Counts only the rows that are plainly members, which is far quicker than reading their cells."""
    rows, count = _rows(text, delimiter), 0
    with suppress(csv.Error):
        header = next((row for row in islice(rows, MOST_TITLES) if known_paths(row) > 1 or known_headings(row) > 1), [])
        at = {path: position for position, heading in enumerate(header) for path in paths_of(heading)}
        labels = [at[path] for path in ("kind", "mark") if path in at]
        for row in rows if labels else ():
            if len(row) > max(labels) and row != header and all(is_plain_label(row[each].strip()) for each in labels):
                count += 1
                if count > most:
                    return True
    return False


def delimiter_of(text: str) -> str | None:
    """Gives the declared delimiter, or else the one that splits some line into the most names of fields."""
    if declared := _DECLARED.match(text):
        return declared[1]
    heads: dict[str, list[list[str]]] = {delimiter: [] for delimiter in DELIMITERS}
    for delimiter, head in heads.items():
        with suppress(csv.Error):
            head.extend(islice(_rows(text[:_HEAD], delimiter), MOST_TITLES))
    for count, least in ((known_paths, 2), (known_headings, 1)):  # words are slower to look up
        found = {delimiter: max(map(count, head), default=0) for delimiter, head in heads.items()}
        best = max(found, key=found.__getitem__)
        if found[best] >= least:
            return best
    return None


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def check_widths(sheet: Sheet, header: Iterable[int], numbers: Iterable[int]) -> Iterator[Fault]:
    """An unquoted 1,234 pushes each later value into the next column, where it may well be valid."""
    expected = max(sheet.widths.get(number, 0) for number in header)
    for number in numbers:
        width = sheet.widths.get(number, 0)
        if width > expected and sheet.delimiter == ",":
            message = Message("schedule.long_row", "has more cells than the header: look for a stray comma")
            yield Fault(sheet.place(number), message)
        elif width < expected and number == sheet.open_end:
            message = Message("schedule.short_row", "has fewer cells than the header: the file may be cut off")
            yield Fault(sheet.place(number), message)
