"""Finds the header of a sheet, which may take several rows, and gives each column one heading."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from rules.engine.layout import LABELS
from services.files.schedules.columns import Heading, known_headings, known_paths, paths_of, split_unit
from services.files.schedules.sheets import DASHES, Allowance, Cell, Cells, Sheet, is_figure, is_note
from services.files.schedules.units import is_unit
from services.files.schedules.words import is_group, is_harmless, key_of, kind_named
from services.files.text import half_width

MOST_TITLES = 200  # rows above a header
LABEL_PATHS = frozenset(label.name for label in LABELS)
_MOST_SOUGHT = 300  # cells of a row, in the search for the header
_MOST_ROWS = 4  # a group, a name, a symbol and a unit
_ROW_NAMES = ("単位", "unit", "units", "記号", "symbol")  # a row of the header may say what it holds
_MULTIPLIER = re.compile(r"(?:^|[(\[]) ?(?:[×x] ?10|10[\^⁻²³⁴-⁹])")


class Header(NamedTuple):
    sheet: Sheet  # with its merged cells filled, and turned if its members stand in columns
    rows: list[int]
    headings: dict[int, Heading | Cell]  # by column; a cell that is no text stands for itself


def find_header(sheet: Sheet, allowance: Allowance) -> Header | None:
    anchor = _row_with(sheet, known_paths, 2) or _row_with(sheet, known_headings, 2)
    if not anchor:
        turned = sheet.turned()
        if anchor := _row_with(turned, known_headings, 2):
            sheet = turned
        elif not (anchor := _row_with(sheet, known_headings, 1)):  # a title may hold one name, so this comes last
            return None
    sheet.fill_merged(allowance)
    if anchor not in sheet.rows:
        return None
    rows = [anchor]
    while len(rows) < _MOST_ROWS and _heads(sheet.rows.get(rows[0] - 1, {}), sheet.rows[rows[0]]):
        rows.insert(0, rows[0] - 1)
    for number in islice((number for number in sheet.rows if number > anchor), MOST_TITLES):
        if _is_note_row(sheet.rows[number]):
            continue
        if len(rows) == _MOST_ROWS or not _continues(sheet.rows[number], [sheet.rows[each] for each in rows]):
            break
        rows.append(number)
    return Header(sheet, rows, _headings(sheet, rows))


def _row_with(sheet: Sheet, count: Callable[[Iterable[object]], int], least: int) -> int | None:
    rows = islice(sheet.rows.items(), MOST_TITLES)
    return next((number for number, cells in rows if count(islice(cells.values(), _MOST_SOUGHT)) >= least), None)


def _is_note_row(cells: Cells) -> bool:
    return is_note(next(iter(cells.values())))


def _texts(cells: Cells) -> dict[int, str]:
    return {at: cell for at, cell in cells.items() if isinstance(cell, str) and cell not in DASHES}


def _heads(above: Cells, below: Cells) -> bool:
    """Tells the upper row of a header from a title."""
    if not above or _is_note_row(above) or any(map(is_figure, above.values())):
        return False
    for at, text in _texts(above).items():
        name, unit = _without_unit(text)
        if _multiplies(text) and paths_of(below.get(at)):
            return True
        if at not in below or below[at] == text:
            if paths_of(text) and not (at in below and len(set(above.values())) == 1):
                return True
        elif (is_group(name) and not _is_whole_path(below[at])) or (unit and not name and paths_of(below[at])):
            return True
    return False


def _multiplies(text: str) -> bool:
    """Such a text, as `(×10³)`, changes the numbers below it, and so is never passed over."""
    return bool(_MULTIPLIER.search(half_width(text[:200])))


def _continues(cells: Cells, header: list[Cells]) -> bool:
    """Tells the lower row of a header from a member, which has a number, a kind or a mark."""
    if any(map(is_figure, cells.values())):
        return False
    found = False
    for at, text in _texts(cells).items():
        above = [each for row in header if isinstance(each := row.get(at), str)]
        if text in above or key_of(text) in _ROW_NAMES:
            continue
        if kind_named(text) or any(paths_of(each) & LABEL_PATHS - paths_of(text) for each in above):
            return False
        found = (
            found
            or not _without_unit(text)[0]
            or any(
                is_group(_without_unit(each)[0]) or paths_of(each) & (paths_of(text) | paths_of(f"{each}.{text}"))
                for each in above
            )
        )
    return found


def _without_unit(text: str) -> tuple[str, str]:
    if paths_of(text, in_words=False) and not text.endswith(tuple(")]）］")):
        return text, ""
    name, unit = split_unit(text)
    return (name, unit) if is_unit(unit) else (name, "") if unit in DASHES else (text, "")


def _is_whole_path(cell: Cell) -> bool:
    """No row above can change what such a heading means."""
    return any("." in path or path in LABEL_PATHS for path in paths_of(cell, in_words=False))


def _headings(sheet: Sheet, rows: list[int]) -> dict[int, Heading | Cell]:
    headings: dict[int, Heading | Cell] = {}
    group = None  # without merged cells, a group stands only above its first column
    for at in sorted(set().union(*(sheet.rows[number] for number in rows))):
        cells = list(dict.fromkeys(sheet.rows[number][at] for number in rows if at in sheet.rows[number]))
        if (top := sheet.rows[rows[0]].get(at)) and len(rows) > 1:
            is_open = isinstance(top, str) and (rows[0], at) not in sheet.copies and is_group(_without_unit(top)[0])
            group = str(top) if is_open else None
        texts = [cell for cell in cells if isinstance(cell, str)]
        if len(texts) < len(cells):
            headings[at] = next(cell for cell in cells if not isinstance(cell, str))
        elif len(rows) == 1:
            headings[at] = Heading(texts[0])
        else:
            headings[at] = _heading(texts) if top or not group else _in_group(group, texts)
    return headings


def _in_group(group: str, texts: list[str]) -> Heading:
    """The group may have ended, so a heading that is not one of its fields may stand alone."""
    within, alone = _heading([group, *texts]), _heading(texts)
    may_be_its_own = "length_mm" in paths_of(alone.text)
    return within if paths_of(within.text) or may_be_its_own else alone


def _heading(texts: list[str]) -> Heading:
    kept = [text for text in texts if text not in DASHES and key_of(text) not in _ROW_NAMES] or texts[:1]
    if key_of(texts[0]) in _ROW_NAMES and all(not _without_unit(text)[0] for text in kept):
        kept = texts[:1]
    parts = [_without_unit(text) for text in kept]
    names = [name for name, _ in parts if name] or kept
    return Heading(_joined(names), tuple(unit for _, unit in parts if unit))


def _joined(names: list[str]) -> str:
    """Joins the names of a column from the top. An upper one is dropped only if it cannot change the meaning."""
    whole, top = ".".join(names), names[0]
    if len(names) == 1 or paths_of(whole) or (_multiplies(top) and not is_note(names[-1])):
        return whole
    rest = _joined(names[1:])
    if paths_of(top) & paths_of(rest):  # the same in two languages
        return top if paths_of(top, in_words=False) else rest
    if is_note(rest) or _is_whole_path(rest):
        return rest
    if is_note(top) or (is_harmless(top) and not paths_of(rest)):
        return top
    return whole if is_group(top) or paths_of(top) else rest
