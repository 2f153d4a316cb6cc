"""From a cell to the value of a field. What could mean two things is refused."""

import math
import re
from decimal import Decimal
from typing import Any, NamedTuple

from rules.engine import Choice, Flag, Input
from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.schedules.columns import Column
from services.files.schedules.number_formats import Shown, number_shown, text_shown, unclear
from services.files.schedules.sheets import DASHES, GENERAL, BadCell, Figure
from services.files.schedules.units import Convert, converter, is_unit, normalised
from services.files.schedules.words import folded, option_named
from services.files.text import ERROR_VALUE, half_width

_PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_BARE = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(rf"\d+([-/.])\d+\1\d+.*|\d+[- ]{_MONTH}.*|{_MONTH}[- ]\d+|.*\d月.*", re.IGNORECASE)
_NUMBER_FIRST = re.compile(r"([-+]?[.,]?[0-9][0-9.,'/ ]*(?:[eE][+-]?[0-9]{1,3})?)(.*)")
_TRUE = ("true", "yes", "1", "有", "有り", "あり", "はい", "○", "〇", "◯", "●", "✓", "✔")
_FALSE = ("false", "no", "0", "無", "無し", "なし", "いいえ", "×", "✕", "✗")
_FLAGS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)
_LONGEST = 60  # characters in a number
NOT_A_NUMBER = Message("schedule.not_a_number", "must be a number, not {value}")


class Marks(NamedTuple):
    """What the mark in a sheet's `1,234` or `1.234` can only be."""

    decimal: str
    thousands: str = ""


def marks_of(delimiter: str | None, numbers: set[str], others: set[str]) -> Marks:
    """Judges by the texts of a sheet's columns of numbers, and by those of its other cells."""
    if _shows_decimal(",", numbers):
        return Marks("," if delimiter in (";", "\t") and not _shows_decimal(".", numbers) else "")
    groups = delimiter == "," and not _shows_decimal(",", others)
    return Marks("." if delimiter != ";" or _shows_decimal(".", numbers) else "", "," if groups else "")


def _shows_decimal(mark: str, texts: set[str]) -> bool:
    starts = (_NUMBER_FIRST.match(text) for each in texts if mark in (text := half_width(each[:_LONGEST])))
    numbers = (part.strip() for start in starts if start for part in start[1].split("/") if mark in part)
    return any(
        grouped[1] != mark if (grouped := _GROUPED.fullmatch(number)) else _PLAIN.fullmatch(number)
        for number in numbers
    )


def plain_number(cell: object, marks: Marks) -> float | None:
    """Reads the bare number that most cells hold, as `value_of` does but much faster. Gives None for any other."""
    if isinstance(cell, Figure):
        if cell.format != GENERAL:
            return None
        number = cell.value
    elif isinstance(cell, str) and marks.decimal == "." and _BARE.fullmatch(cell):
        number = float(cell)
    else:
        return None
    return None if not abs(number) < 2**53 else int(number) if number.is_integer() else number


def value_of(cell: str | Figure | BadCell, column: Column, marks: Marks) -> Any:
    """Reads a cell, or gives None for a dash. A word that is none of the options is left for validation to refuse."""
    if isinstance(cell, BadCell):
        raise BadCell(cell.message)
    if cell in DASHES and column.path != "mark":
        if isinstance(column.field, Flag) and column.field.default:
            raise BadCell(
                Message("schedule.dash_for_flag", "has a dash, but an empty cell means true: write true or false")
            )
        return None
    if isinstance(column.field, Input):
        number = _quantity(cell, column, column.field, marks)
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    text = cell if isinstance(cell, str) else text_shown(cell)
    if ERROR_VALUE.fullmatch(text):
        raise BadCell(Message("schedule.error_value", "holds the error {value}", value=shown(text)))
    if isinstance(column.field, Flag):
        return _FLAGS.get(folded(text), _FLAGS.get(text.rstrip("0").removesuffix("."), text) if "." in text else text)
    if isinstance(column.field, Choice):
        return option_named(text, column.field.options) or text
    if "\n" in text or "\r" in text:
        # Two stray quotation marks make one cell of the rows between them.
        raise BadCell(Message("schedule.several_lines", "must be on one line"))
    return text


def _quantity(cell: str | Figure, column: Column, field: Input, marks: Marks) -> float:
    if isinstance(cell, Figure):
        number, unit, is_ratio = number_shown(cell, is_required=column.is_required, is_length=field.unit.label == "mm")
    else:
        number, unit, is_ratio = _typed(cell, marks)
    # A unit in the cell is what the engineer sees, whatever the heading says.
    convert = _converter_of(cell, unit, field) if unit else column.convert
    if convert and not is_ratio:
        number = convert(number)
    if not math.isfinite(number):
        raise BadCell(Message("schedule.not_finite", "must be a finite number"))
    # Under a heading in per cent, 3% is still 3 %.
    if is_ratio and (field.unit.label not in ("", "rad") or column.unit not in ("", "%") or (unit and convert)):
        raise BadCell(
            Message(
                "schedule.not_plain_number",
                "must be a plain number in {unit}, not a fraction or a percentage",
                unit=unit or column.unit or field.unit.label,
            )
        )
    return number


def _converter_of(cell: str | Figure, unit: str, field: Input) -> Convert | None:
    try:
        return converter(unit, field.unit.label)
    except BadCell:
        if isinstance(cell, Figure):
            raise unclear(cell.format) from None
        raise


def _typed(cell: str, marks: Marks) -> Shown:
    text, unit = half_width(cell).removeprefix("'"), ""
    if len(text) <= _LONGEST:
        if text.endswith("%") and (number := _decimal(text[:-1], marks)) is not None:
            return Shown(float(number / 100), is_ratio=True)
        if (parts := _NUMBER_FIRST.fullmatch(text)) and parts[2] and is_unit(normalised(parts[2])):
            text, unit = parts[1], normalised(parts[2])
        above, slash, below = text.partition("/")
        if (number := _decimal(above, marks)) is not None:
            if not slash:
                return Shown(float(number), unit)
            if divisor := _decimal(below, marks):
                return Shown(float(number / divisor), unit, is_ratio=True)
        if _DATE.fullmatch(text):
            raise BadCell(
                Message(
                    "schedule.like_a_date",
                    "looks like a date, {value}: format the cell as text and type the value again",
                    value=shown(cell),
                )
            )
    raise BadCell(NOT_A_NUMBER.filled(value=shown(cell)))


def _decimal(text: str, marks: Marks) -> Decimal | None:
    text = text.strip()
    if (either := _EITHER.fullmatch(text)) and either[1] not in marks.decimal:
        if either[1] == marks.thousands:
            return Decimal(text.replace(either[1], ""))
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
