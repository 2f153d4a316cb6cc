"""Tells the rows that are no members. A row in doubt counts as a member, and so is checked or refused."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

from services.files.schedules.headers import Header
from services.files.schedules.number_formats import is_date
from services.files.schedules.sheets import (
    COMMENT,
    DASHES,
    UNSAVED,
    BadCell,
    Cell,
    Cells,
    Figure,
    Struck,
    is_figure,
    is_note,
    text_of,
)
from services.files.schedules.units import is_unit, normalised
from services.files.schedules.words import kind_named
from services.files.text import half_width

_TOTAL = re.compile(
    r"(?:.{0,20}(?:[合小総] ?計|[ 階層棟]計)|計|(?:.{0,20} |sub-?)?totals?|sum)(?: ?\(.*\))? ?:?", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    r"※|\*\d*(?: |[^!-~])|\(?注[)\d:. 記]|\(?注$|備考|(?:notes?|remarks?) ?\d*(?:[:.)]|$)|以上$|以下余白", re.IGNORECASE
)
_WITH_UNIT = re.compile(r"[\d.,]+ ?(\D.*)")
_WORDS = re.compile(r"(?=.*[^!-~]).{5,}")  # unlike a mark or an option, they have a space or are Japanese
_FLOOR = re.compile(r".{1,4}階|B?\d+F")
_SENTENCE = re.compile(r".*。|(?:\S+ ){3}.*")


def is_plain_label(text: str) -> bool:
    """A row with such a kind and mark is neither a note nor a total."""
    return bool(text) and text not in DASHES and text[0] not in "#※*注" and not _TOTAL.fullmatch(text)


def is_floor(text: str) -> bool:
    return bool(_FLOOR.fullmatch(text))


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(normalised(text)))


def is_value(cell: Cell) -> bool:
    """It may be a design value: a number that is no date, perhaps with its unit, or a cell that cannot be read."""
    if isinstance(cell, str) and (typed := _WITH_UNIT.fullmatch(normalised(cell))) and is_unit(typed[1]):
        return True
    return isinstance(cell, BadCell) or (is_figure(cell) and not is_date(cell))


def is_like_a_member(cells: Cells) -> bool:
    figures = sum(map(is_value, cells.values()))
    if not figures or len(cells) < 3 or is_note(next(iter(cells.values()))):
        return False
    return figures >= 4 or any(isinstance(cell, str) and kind_named(cell) for cell in cells.values())


class RowSorter:
    def __init__(self, header: Header, labels: Mapping[str, int], skipped: Collection[int]) -> None:
        """`labels` has the columns of the kind and the mark, and `skipped` the columns that are not read."""
        self.sheet, self.header, self.skipped = header.sheet, header, skipped
        self.kind, self.mark, self.labels = labels.get("kind", 0), labels.get("mark", 0), set(labels.values())
        self.unsummed: list[int] = []
        self.subtotal, self.total = defaultdict[int, float](float), defaultdict[int, float](float)

    def sorted_rows(self) -> Iterator[tuple[int, str | None]]:
        """Yields each row below the header with the cause for which it is left out, or None for a member."""
        cause = None
        for number in self.sheet.rows:
            if number > self.header.rows[0] and number not in self.header.rows:
                cause = self._cause(number, after_footnote=cause == "footnote")
                if cause is None:
                    self.unsummed.append(number)
                yield number, cause

    def _cause(self, number: int, *, after_footnote: bool) -> str | None:
        cells, written = self.sheet.rows[number], self.sheet.written(number)
        first = next(iter(written.values()), "")
        # A mark may be #1, so a row of several cells is a note only if it says so in place of its kind.
        if is_note(cells.get(self.kind)) or (len(written) == 1 and str(first).startswith(f"{COMMENT} ")):
            return "hash"
        if any(cells == self.sheet.rows[each] for each in self.header.rows):
            return "header"
        read = {at: cell for at, cell in written.items() if at not in self.skipped and cell not in DASHES}
        text = normalised(first) if isinstance(first, str) else ""
        starts_footnote = _FOOTNOTE.match(text) or (after_footnote and _SENTENCE.fullmatch(text))
        if starts_footnote and self._is_prose(read, first):
            return "footnote"
        if self._is_total(number, written, read):
            return "total"
        if not read:
            return "no_design_value"
        if all(isinstance(cell, Struck) for cell in read.values()):
            return "struck"
        is_banner = len(written) == 1 and sum(cell is first for cell in cells.values()) > 2
        names_a_floor = len(cells) == 1 and self.kind in cells and is_floor(text)
        return "title" if (is_banner and text) or names_a_floor else None

    def _is_prose(self, read: Cells, first: Cell) -> bool:
        """Beside its sign, a footnote has at most its text, which is no value of a field."""
        others = [cell for cell in read.values() if cell is not first]
        if len(others) > 1 or (others and read.get(self.mark) is first and len(text_of(first)) > 2):
            return False
        return all(
            isinstance(cell, str) and _WORDS.fullmatch(normalised(cell)) and not is_value(cell) for cell in others
        )

    def _is_total(self, number: int, written: Cells, read: Cells) -> bool:
        names = [written.get(self.kind), written.get(self.mark), next(iter(written.values()), None)]
        if not any(_says_total(name) for name in names):
            return False
        labels = [cell for at, cell in read.items() if at in self.labels and not _says_total(cell)]
        values = {at: cell for at, cell in read.items() if at not in self.labels and not _says_total(cell)}
        if _says_total(written.get(self.mark)):
            # A member may be marked Total. Unless its kind is left empty, the numbers decide.
            lacks_kind = self.kind and self.kind not in self.sheet.rows[number] and not labels
            is_total = (lacks_kind and 2 * len(values) < len(self.header.headings)) or self._are_sums(values)
        else:
            is_total = not labels or (all(map(is_value, labels)) and self._are_sums(values))  # a count
        if is_total:
            self._add_up()
            self.subtotal.clear()
        return bool(is_total)

    def _are_sums(self, values: Cells) -> bool:
        self._add_up()
        return any(
            all(cell is UNSAVED or math.isclose(_number(cell), sums[at], rel_tol=1e-6) for at, cell in values.items())
            for sums in (self.subtotal, self.total)
        )

    def _add_up(self) -> None:
        for number in self.unsummed:
            for at, cell in self.sheet.written(number).items():
                if not math.isnan(value := _number(cell)):
                    self.subtotal[at] += value
                    self.total[at] += value
        self.unsummed.clear()


def _says_total(cell: Cell | None) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(normalised(cell)))


def _number(cell: Cell) -> float:
    if isinstance(cell, str):
        with suppress(ValueError):
            return float(half_width(cell).replace(",", ""))
    return cell.value if isinstance(cell, Figure) else math.nan
