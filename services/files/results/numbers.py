"""The numbers of one sheet, with a decimal point or a decimal comma."""

import re
from collections.abc import Sequence

from rules.engine.bounds import LARGEST
from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.sheets import UNCALCULATED, Sheet, refusal
from services.files.text import half_width

_MAYBE_THOUSANDS = re.compile(r"\s*[-+]?[1-9]\d{0,2}[.,]\d{3}\s*")
_UNCALCULATED = Message(
    "results.uncalculated_formula",
    "holds a formula whose saved value is missing or may be out of date. Set the workbook to automatic calculation, "
    "calculate it, and save it again",
)


def is_number(cell: str) -> bool:
    try:
        float(half_width(cell).replace(",", "."))
    except ValueError:
        return False
    return True


class Numbers:
    """A sheet has one decimal mark. `finish` refuses it if the mark could as well separate thousands."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.mark = ""
        self.is_sure = False
        self.first_doubt: tuple[str, str] | None = None  # a place and its cell

    def read(self, row: int, cells: Sequence[str], columns: Sequence[int] | None = None) -> list[float]:
        """Gives finite numbers. `columns` are those of the cells, if they are not the whole row."""
        if self.is_sure:
            joined = "".join(cells)
            try:
                if self.mark == ".":
                    values = list(map(float, cells))
                else:
                    values = [float(cell.replace(",", ".")) for cell in cells]
                is_clean = "_" not in joined and (self.mark == "." or "." not in joined)
                if is_clean and sum(map(abs, values)) <= LARGEST:
                    return values
            except ValueError:
                pass
        return [self._one(row, *each) for each in zip(columns or range(len(cells)), cells, strict=True)]

    def finish(self) -> None:
        if self.first_doubt and not self.is_sure:
            place, cell = self.first_doubt
            message = Message(
                "results.ambiguous_number",
                "holds {value}, where the point or comma may be a decimal mark or a thousands separator. Save the"
                " file with commas between the columns, decimal points and no thousands separators",
                value=shown(cell),
            )
            raise refusal(place, message)

    def _one(self, row: int, column: int, cell: str) -> float:
        if cell == UNCALCULATED:
            raise refusal(self.sheet.place(row, column), _UNCALCULATED)
        text = half_width(cell)
        if "_" in text or not is_number(text) or not abs(value := float(text.replace(",", "."))) <= LARGEST:
            message = Message(
                "results.not_a_number",
                "must be a finite number of at most {most:g} in size, not {value}",
                most=LARGEST,
                value=shown(cell),
            )
            raise refusal(self.sheet.place(row, column), message)
        if mark := next((mark for mark in ".," if mark in text), None):
            if self.mark not in ("", mark):
                message = Message(
                    "results.mixed_marks",
                    "holds {value}, but earlier numbers use a different decimal mark. Use one decimal mark and no"
                    " thousands separators",
                    value=shown(cell),
                )
                raise refusal(self.sheet.place(row, column), message)
            self.mark = mark
            # Where a point separates thousands, spreadsheets put semicolons between the columns.
            if (mark == "." and self.sheet.delimiter != ";") or not _MAYBE_THOUSANDS.fullmatch(text):
                self.is_sure = True
            elif self.first_doubt is None:
                self.first_doubt = self.sheet.place(row, column), cell
        return value
