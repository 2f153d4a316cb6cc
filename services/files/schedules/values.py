"""From a cell to the value of a field. What could mean two things is refused."""

import math
import re
from decimal import Decimal
from typing import Any

from rules.engine import Choice, Flag, Input
from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.schedules.columns import Column, folded
from services.files.schedules.sheets import BadCell, Cell, Figure, Sheet
from services.files.text import half_width

_PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(rf"\d+([-/.])\d+\1\d+.*|\d+[- ]{_MONTH}.*|{_MONTH}[- ]\d+|.*\d月.*", re.IGNORECASE)
ERROR_VALUE = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|#+)")
_FLAGS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)
_LONGEST = 60  # characters in a number


def decimal_marks(sheet: Sheet, texts: set[str]) -> str:
    """Gives the marks that can only be decimal in this sheet's `1,234` or `1.234`, judged by its other numbers."""
    plain = (half_width(text[:_LONGEST]).rstrip("% ") for text in texts)
    clear = "".join(text for text in plain if _PLAIN.fullmatch(text) and not _EITHER.fullmatch(text))
    if "," in clear:
        return "," if "." not in clear and sheet.delimiter in (";", "\t") else ""
    return "." if "." in clear or sheet.delimiter != ";" else ""


def value_of(cell: Cell, column: Column, marks: str) -> Any:
    """Reads a cell. A word that is none of the options is left for validation to refuse."""
    if isinstance(cell, BadCell):
        raise BadCell(cell.message)
    if isinstance(column.field, Input):
        number = _quantity(cell, column, column.field, marks)
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    text = cell if isinstance(cell, str) else _as_shown(cell)
    if ERROR_VALUE.fullmatch(text):
        raise BadCell(Message("schedule.error_value", "holds the error {value}", value=shown(text)))
    if isinstance(column.field, Flag):
        return _FLAGS.get(folded(text), text)
    if isinstance(column.field, Choice):
        return next((option for option in column.field.options if folded(option) == folded(text)), text)
    if "\n" in text or "\r" in text:
        raise BadCell(
            Message("schedule.several_lines", "must be on one line")
        )  # two stray quotation marks make one cell of the rows between them
    return text


def _as_shown(figure: Figure) -> str:
    return f"{figure.value:.15g}".zfill(figure.width)


def _quantity(cell: str | Figure, column: Column, field: Input, marks: str) -> float:
    number, is_ratio = (cell.value, cell.percent) if isinstance(cell, Figure) else _typed(cell, marks)
    if not math.isfinite(number):
        raise BadCell(Message("schedule.not_finite", "must be a finite number"))
    if not is_ratio:
        return column.convert(number) if column.convert else number
    # Under a heading in per cent, 3% is still 3 %.
    if field.unit.label not in ("", "rad") or column.unit not in ("", "%"):
        raise BadCell(
            Message(
                "schedule.not_plain_number",
                "must be a plain number in {unit}, not a fraction or a percentage",
                unit=column.unit or field.unit.label,
            )
        )
    return number


def _typed(cell: str, marks: str) -> tuple[float, bool]:
    """Reads a typed number, and says whether it is written as a ratio."""
    text = half_width(cell).removeprefix("'")
    if len(text) <= _LONGEST:
        above, slash, below = text.partition("/")
        if text.endswith("%") and (number := _decimal(text[:-1], marks)) is not None:
            return float(number / 100), True
        if (number := _decimal(above, marks)) is not None:
            if not slash:
                return float(number), False
            if divisor := _decimal(below, marks):
                return float(number / divisor), True
        if _DATE.fullmatch(text):
            raise BadCell(
                Message(
                    "schedule.like_a_date",
                    "looks like a date, {value}: format the cell as text and type the value again",
                    value=shown(cell),
                )
            )
    raise BadCell(Message("schedule.not_a_number", "must be a number, not {value}", value=shown(cell)))


def _decimal(text: str, marks: str) -> Decimal | None:
    text = text.strip()
    if (either := _EITHER.fullmatch(text)) and either[1] not in marks:
        whole, fraction = text.replace(either[1], ""), text + "0"
        raise BadCell(
            Message(
                "schedule.ambiguous_number",
                "is ambiguous: for {value} write {whole} or {fraction}",
                value=shown(text),
                whole=whole,
                fraction=fraction,
            )
        )
    if not _PLAIN.fullmatch(text):
        if not (grouped := _GROUPED.fullmatch(text)):
            return None
        text = text.replace(grouped[1], "")
    return Decimal(text.replace(",", "."))
