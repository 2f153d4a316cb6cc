"""The rows as a workbook, with a sheet for each table."""

import io
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from typing import Any

from rules.engine.result_types import Result
from services.outputs.exports.tables import Row, rows, summary, tables_of
from services.outputs.exports.xlsx import Column, Sheet, Style, write_xlsx
from services.outputs.reports.subject import Subject

_MOST_ROWS = 1_048_575  # of a sheet, below its header
_WIDTHS = {"kind": 16, "external_id": 26, "verdict": 15, "item": 40, "place": 28, "value": 70, "reason": 70}
_WIDTHS |= {"message": 90, "rule": 38, "governing": 38, "warning": 38, "ratio": 17}
_WIDTHS |= {"doubt": 70, "field": 38, "outside_tested_range": 22, "worst_run": 38}
_FILLS = {"fail": Style.RED, "incomplete": Style.YELLOW, "not_checked": Style.YELLOW, "waived": Style.BLUE}


def write_workbook(subject: Subject[Result], most_rows: int = _MOST_ROWS) -> bytes:
    def sheets() -> Iterator[Sheet]:
        facts = ({"item": item, "value": value} for item, value in summary(subject).items())
        yield Sheet("Summary", _columns(("item", "value")), facts)
        for table, columns in tables_of(subject).items():
            yield from sheets_of(f"{table.title()}s", columns, rows(subject, table), most_rows)

    write_xlsx(stream := io.BytesIO(), sheets())
    return stream.getvalue()


def sheets_of(name: str, columns: Sequence[str], left: Iterator[Row], most_rows: int = _MOST_ROWS) -> Iterator[Sheet]:
    yield Sheet(name, _columns(columns), islice(left, most_rows))
    for number, first in zip(count(2), left):  # a full sheet is continued on another
        yield Sheet(f"{name} {number}", _columns(columns), chain([first], islice(left, most_rows - 1)))


def _columns(names: Sequence[str]) -> list[Column]:
    shown = {"verdict": _verdict, "ratio": _ratio, "value": _to_the_left}
    return [Column(name, _WIDTHS.get(name, 12), shown.get(name, _plain)) for name in names]


def _plain(value: Any) -> tuple[Any, Style]:
    return value, Style.PLAIN


def _to_the_left(value: Any) -> tuple[Any, Style]:
    return value, Style.LEFT


def _verdict(verdict: Any) -> tuple[Any, Style]:
    return verdict, _FILLS.get(verdict, Style.PLAIN)


def _ratio(ratio: Any) -> tuple[Any, Style]:
    """A ratio over 1 must not show as 1.00, in the 15 digits that a spreadsheet keeps."""
    return (max(ratio, 1 + 1e-14), Style.ALL_DECIMALS) if 1 < ratio < 1.01 else (ratio, Style.TWO_DECIMALS)
