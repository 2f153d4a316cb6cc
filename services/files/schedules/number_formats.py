"""What a workbook shows for a value, given its cell's number format."""

import math
import operator
import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from rules.engine.messages import Message
from rules.engine.quoting import printable
from services.files.schedules.remarks import after_remarks, before_remarks
from services.files.schedules.sheets import DASHES, GENERAL, BadCell, Cell, Figure
from services.files.schedules.units import is_unit, normalised

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<>": operator.ne, "<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt, "=": operator.eq,
}  # fmt: skip
DATE = Message("schedule.date", "holds a date: format the cell as text and type the value again")

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|General|G/標準|E[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<>|<=|>=|<|>|=) *([-+]?\d+\.?\d*(?:E[-+]?\d+)?|[-+]?\.\d+)\]", re.IGNORECASE)
# These match a section's `shape`, which has one letter for each token.
_BODY = re.compile(r"\.?[0#?G](?:.*[0#?G])?(?:/D+)?[.,]*")
_DECIMAL = re.compile(r"(?:[0#?]|,+(?=[0#?]))*(,*)(?:\.[0#?]*(,*))?(?:E[0#]+)?|G")
_FRACTION = re.compile(r"(?:[0#?,]+ )?[0#?]+/[0#?D]+")
# A symbol before a number, as in φ16, M24, @125, PL-22 and R=1/200.
_PREFIX = re.compile(r"(?:[A-Za-zΑ-ω]\w{0,3} ?=|[φΦϕøØ⌀@MDRLHBWt約≒≈±+]|PL-?|Fc)? ?(1 ?/)?")
_LENGTH_SYMBOLS = frozenset("tdwhbpTDWHBPLR")  # as in 22t for a thickness. After a force, t would be tonnes
_SPACED_THOUSANDS = re.compile(r"(?<=#)\\?[ '\xa0\u202f](?=#{2}[#0])")
_ONLY_ROUNDS = re.compile(r"(?:#,##)?0(?:\.0+)?(?:_.)?(?:;[^<>=]*)?")
_MINUS = re.compile(r"[-−▲△()]")
_USUAL_CONDITIONS: dict[int, list[tuple[str, float] | None]] = {
    1: [None], 2: [(">=", 0), None], 3: [(">", 0), ("<", 0), None],
}  # fmt: skip
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)


class Shown(NamedTuple):
    number: float
    unit: str = ""
    is_ratio: bool = False  # a percentage or 1/n


class _Section(NamedTuple):
    """A format has up to four sections, such as for positive numbers, negative ones, zero and text."""

    shape: str  # G is the value in general form, D a digit, L other literal text and T part of a date
    texts: tuple[str, ...]  # what each token shows
    condition: tuple[str, float] | None
    colour: str
    is_for_text: bool

    def parts(self) -> tuple[str, str, str]:
        """Give the text before the number, the number's shape, and the text after it."""
        start, end = body.span() if (body := _BODY.search(self.shape)) else (len(self.shape),) * 2
        return "".join(self.texts[:start]), self.shape[start:end], "".join(self.texts[end:])


def unclear(code: str) -> BadCell:
    return BadCell(
        Message(
            "schedule.unclear_format",
            "has the number format {format}, which may show a different value from the one stored in the cell. Use "
            "the General format, and type the value that you mean",
            format=printable(code[:100]),
        )
    )


def number_shown(figure: Figure, *, is_required: bool, is_length: bool = False) -> Shown:
    """Read a figure as a quantity. Its format may round it, which does not change its meaning."""
    value, code = figure
    if code == GENERAL:
        return Shown(value)
    if value > 0 and _ONLY_ROUNDS.fullmatch(code):
        return Shown(value)
    section, has_own_sign = _section_for(Figure(value, _SPACED_THOUSANDS.sub(",", code)))
    before, body, after = section.parts()
    if value == 0 and not set(body) & set("0G") and normalised(before + after) in (*DASHES, ""):
        if is_required:  # otherwise a blank or a dash would mean the default
            return Shown(0.0)
        raise unclear(code)
    if has_own_sign:
        if not (_MINUS.search(before) or section.colour == "red"):
            raise unclear(code)
        before, after = _MINUS.sub("", before), after.removesuffix(")")
    if not body and normalised(before) == f"{value:.15g}":
        return Shown(value)
    percents, decimal = section.shape.count("%"), _DECIMAL.fullmatch(body)
    prefix = _PREFIX.fullmatch(normalised(before)) or _PREFIX.fullmatch(after_remarks(normalised(before)))
    unit = before_remarks(normalised(after.replace("%", "", percents).replace("º", "°")))
    if is_length and unit in _LENGTH_SYMBOLS:
        unit = ""
    if not (body and (decimal or _FRACTION.fullmatch(body)) and prefix) or percents > 1 or (unit and not is_unit(unit)):
        raise unclear(code)
    if thousands := _thousands(body):
        if not unit or percents or prefix[1]:  # with no unit, either number may be the one that is meant
            raise unclear(code)
        return Shown(value / 1000**thousands, unit)
    if prefix[1]:
        if not (value and decimal) or percents or "/" in section.shape:
            raise unclear(code)
        return Shown(1 / value, unit, is_ratio=True)
    return Shown(value, unit, is_ratio=bool(percents))


def only_rounds(code: str) -> bool:
    """Says whether a format shows numbers of each sign, and text, as they are."""
    sections, values = _sections(code), (1234.5, -1234.5, 0.0)
    if any(each.condition for each in sections) or "L" in sections[0].shape or formatted_text("x", code) != "x":
        return False
    try:
        return all(number_shown(Figure(value, code), is_required=False) == Shown(value) for value in values)
    except BadCell:
        return False


def text_shown(figure: Figure) -> str:
    """Read a figure as text, such as the mark 1.10 or BR-01."""
    value, code = figure
    if code == GENERAL:
        return f"{value:.15g}"
    section, has_own_sign = _section_for(figure)
    before, body, after = section.parts()
    if set(body) & set("E/") or ("G" in body and body != "G") or body.count(".") > 1:
        raise unclear(code)
    size = Decimal(f"{abs(value):.15g}").scaleb(2 * section.shape.count("%") - 3 * _thousands(body))
    start = section.shape.find(body)
    digits = f"{float(size):.15g}" if body == "G" else _digits(size, body, section.texts[start:], code)
    sign = "-" if value < 0 and not has_own_sign else ""
    if text := f"{sign}{before}{digits}{after}".strip():
        return text
    raise unclear(code)


def formatted_text(text: str, code: str) -> str | BadCell:
    """Give what is shown for a cell that holds text."""
    sections = _sections(code)
    if not (sections[-1].is_for_text or len(sections) == 4):
        return text
    last = sections[-1]
    shown = "".join(text if letter == "G" else each for letter, each in zip(last.shape, last.texts, strict=True))
    return shown.strip() if last.shape.count("G") == 1 else unclear(code)


def _thousands(body: str) -> int:
    """Count the commas that each divide the number by 1,000."""
    decimal = _DECIMAL.fullmatch(body)
    return len((decimal[1] or "") + (decimal[2] or "")) if decimal else 0


def _digits(size: Decimal, body: str, texts: tuple[str, ...], code: str) -> str:
    if not body:
        return ""
    whole, point, places = body.rstrip(",").partition(".")
    if set(places) - set("0#?"):
        raise unclear(code)
    left, _, right = f"{size.quantize(Decimal(1).scaleb(-len(places)), context=_EXACT):f}".partition(".")
    right = right.rstrip("0").ljust(places.rfind("0") + 1, "0")
    left = left.lstrip("0").rjust(whole.count("0"), "0")
    if "," in whole.rstrip(","):
        if set(whole) - set("0#?,"):
            raise unclear(code)
        return re.sub(r"(?<=\d)(?=(?:\d{3})+$)", ",", left) + point + right
    shown = ""
    for letter, text in reversed(list(zip(whole.rstrip(","), texts, strict=False))):
        left, shown = (left[:-1], left[-1:] + shown) if letter in "0#?" else (left, text + shown)
    return left + shown + point + right


def _section_for(figure: Figure) -> tuple[_Section, bool]:
    """Choose the section that shows a figure, and say whether it must write a negative number's sign itself."""
    value, code = figure
    sections = _sections(code)[:3]
    if len(sections) > 1 and sections[-1].is_for_text:
        sections = sections[:-1]
    for section, otherwise in zip(sections, _USUAL_CONDITIONS[len(sections)], strict=True):
        condition = section.condition or otherwise
        if condition is None or COMPARISONS[condition[0]](value, condition[1]):
            if "T" in section.shape:
                raise BadCell(DATE)
            if section.colour == "white" or not math.isfinite(value):
                break
            return section, value < 0 and len(sections) > 1 and not any(each.condition for each in sections)
    raise unclear(code)


@lru_cache(1024)
def _sections(code: str) -> tuple[_Section, ...]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or GENERAL):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return tuple(map(_section, sections[:4]))


def _section(tokens: list[str]) -> _Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    pieces = [piece for token in tokens if (piece := _piece(token))]
    colour = next((name for name in ("red", "white") if f"[{name}]" in map(str.lower, tokens)), "")
    shape, texts = "".join(letter for letter, _ in pieces), tuple(text for _, text in pieces)
    return _Section(shape, texts, (found[1], float(found[2])) if found else None, colour, "@" in tokens)


def _piece(token: str) -> tuple[str, str] | None:
    """Give a token's letter in the shape and its text, or None if it only pads, colours or chooses."""
    lower = token.lower()
    if lower in ("general", "g/標準", "@"):
        return "G", ""
    if lower in ("e+", "e-"):
        return "E", token
    if re.fullmatch(r"[ymdhsge]|\[(?:h+|m+|s+)\]", lower):
        return "T", token
    if token.startswith("[$"):  # a currency, which may be any text, and a locale
        return ("L", text) if (text := token[2:-1].partition("-")[0]) else None
    if len(token) > 1 and token[0] in "[_*":
        return None
    if token[0] in '"\\':
        text = token.strip('"') if token[0] == '"' else token[1:]
        return " " if text == " " else "L", text
    return token if token in "0#?.,/% " else "D" if token in "123456789" else "L", token


def is_date(cell: Cell) -> bool:
    if isinstance(cell, Figure):
        return "T" in _sections(cell.format)[0].shape
    return isinstance(cell, str) and bool(re.fullmatch(r"\d+([-/.])\d+\1\d+", cell[:60]))
