"""What the styles of a workbook say about the meaning of its cells."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from rules.engine.messages import Message
from services.files.schedules.number_formats import COMPARISONS, only_rounds
from services.files.schedules.sheets import GENERAL, Area, At, BadCell, Figure, Grid, Sheet, Struck, text_of
from services.files.xlsx_parts import is_on

_EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}  # built-in formats that openpyxl does not list
_CONSTANT = r'("[^"]*"|-?\d+(?:\.\d+)?|TRUE|FALSE)'
_TEST = re.compile(rf"(?:(\$?)([A-Z]{{1,3}})(\$?)(\d{{1,7}}))?(<>|<=|>=|<|>|=){_CONSTANT}")
_OPERATORS = {
    "equal": "=", "notEqual": "<>", "lessThan": "<", "lessThanOrEqual": "<=", "greaterThan": ">",
    "greaterThanOrEqual": ">=",
}  # fmt: skip
_CONDITIONAL = BadCell(
    Message(
        "schedule.conditional_format",
        "has conditional formatting that may strike it out or show another value: remove that formatting rule, or "
        "delete the value",
    )
)


class Style(NamedTuple):
    format: str = GENERAL
    is_struck: bool = False
    is_crossed: bool = False  # by a diagonal border


class Styles:
    def __init__(self, parts: Iterable[Element] = ()) -> None:
        codes = BUILTIN_FORMATS | dict.fromkeys(_EAST_ASIAN_DATES, "yyyy")
        struck, crossed, used = set[int](), set[int](), list[dict[str, str]]()
        self.changes_meaning: list[bool] = []  # of each conditional style
        for part in parts:
            match part.tag:
                case "numFmts":
                    codes |= {int(each.attrib["numFmtId"]): each.attrib["formatCode"][:255] for each in part}
                case "fonts":
                    struck = {index for index, font in enumerate(part) if is_struck(font)}
                case "borders":
                    crossed = {index for index, border in enumerate(part) if _is_crossed(border)}
                case "cellXfs":
                    used = [dict(each.attrib) for each in part]
                case "dxfs" if not self.changes_meaning:  # an extension may have a list of its own
                    self.changes_meaning = [_changes_meaning(each) for each in part]
        self.of_cells = [
            Style(
                codes.get(int(each.get("numFmtId", 0)), GENERAL),
                int(each.get("fontId", 0)) in struck,
                int(each.get("borderId", 0)) in crossed,
            )
            for each in used
        ]

    def __getitem__(self, index: str | None) -> Style:
        return self.of_cells[int(index or 0)] if self.of_cells else Style()


class Conditional(NamedTuple):
    """A rule of conditional formatting that strikes cells out or changes their number format."""

    areas: list[Area]
    test: re.Match[str] | None  # None if it is more than one comparison with a constant

    def may_apply(self, sheet: Sheet, at: At) -> bool:
        if self.test is None:
            return True
        fixed_column, name, fixed_row, number, comparison, constant = self.test.groups()
        row, column = at
        if name:  # a reference is written as seen from the top left cell
            row = int(number) + (0 if fixed_row else row - min(area.top for area in self.areas))
            moved = 0 if fixed_column else column - min(area.left for area in self.areas)
            column = column_index_from_string(name) + moved
        cell = sheet.rows.get(row, {}).get(column)
        if isinstance(cell, BadCell | Struck) or (row, column) in sheet.stale or (not cell and constant == "FALSE"):
            return True
        if constant[-1].isdigit():
            value = cell.value if isinstance(cell, Figure) else 0
            return COMPARISONS[comparison](float("inf") if isinstance(cell, str) else value, float(constant))
        return comparison not in ("=", "<>") or COMPARISONS[comparison](
            text_of(cell).casefold(), constant.strip('"').casefold()
        )


def conditionals_in(element: Element, styles: Styles) -> list[Conditional]:
    found = []
    for rule in element.findall("cfRule"):
        own, index = rule.find("dxf"), int(rule.get("dxfId", -1))
        if _changes_meaning(own) if own is not None else any(styles.changes_meaning[index : index + 1]):
            formula = (rule.findtext("formula") or rule.findtext("f", "")).removeprefix("=")
            start = {"expression": "", "cellIs": _OPERATORS.get(rule.get("operator", ""))}.get(rule.get("type", ""))
            areas = [area_of(each) for each in (element.get("sqref") or element.findtext("sqref", "")).split()]
            test = None if start is None or len(areas) > 100 else _TEST.fullmatch(start + formula)
            found.append(Conditional(areas, test))
    return found


def mark_conditional(sheet: Sheet, conditionals: Iterable[Conditional], grid: Grid) -> None:
    """Formulas are not calculated here, so a cell is usable only if each such rule is plainly false for it."""
    affected = [
        (row, column)
        for conditional in conditionals
        for area in conditional.areas
        for row, column in grid.within(area)
        if isinstance(sheet.rows[row].get(column), str | Figure) and conditional.may_apply(sheet, (row, column))
    ]
    for row, column in affected:
        sheet.rows[row][column] = _CONDITIONAL


def area_of(reference: str) -> Area:
    left, top, right, bottom = range_boundaries(reference)
    return Area(left or 1, top or 1, right or 2**14, bottom or 2**20)


def is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find("strike")
    return strike is not None and is_on(strike.get("val", "1"))


def is_off_the_line(font: Element | None) -> bool:
    """Says whether the text is a superscript or a subscript."""
    position = None if font is None else font.find("vertAlign")
    return position is not None and position.get("val") != "baseline"


def _is_crossed(border: Element) -> bool:
    line = border.find("diagonal")
    is_drawn = line is not None and line.get("style", "none") != "none"
    return is_drawn and (is_on(border.get("diagonalUp")) or is_on(border.get("diagonalDown")))


def _changes_meaning(style: Element) -> bool:
    code = "" if (number := style.find("numFmt")) is None else number.get("formatCode", "")
    return is_struck(style.find("font")) or not only_rounds(code[:255])
