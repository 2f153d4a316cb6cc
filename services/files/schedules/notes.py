"""Collects what a job must be told about its schedule: the parts that were left out, and the values in doubt."""

from api_spec.schedules import MOST_NOTES, NOTES
from rules.engine.json_types import Json
from rules.engine.quoting import printable
from services.files.schedules.sheets import Sheet, letters

_LONGEST = 80  # characters of a part's text


class Notes:
    def __init__(self) -> None:
        self._left_out: list[list[Json]] = [[], [], [], []]  # sheets, columns, rows and cells
        self._count = 0
        self.stale_formulas: dict[str, int] = {}  # the cells of each field, by the place of the first
        self.skipped_members: dict[str, int] = {}  # by sheet

    def leave_out(
        self, cause: str, sheet: Sheet, row: int | None = None, column: int | None = None, text: str = ""
    ) -> None:
        parts = self._left_out[2 * bool(row) + bool(column)]
        self._count += 1
        if len(parts) < MOST_NOTES:
            row, column = sheet.in_file(row, column)
            text = " ".join(printable(text[:1000]).split())
            part = {
                "cause": cause,
                "sheet": _visible(sheet.name or ""),
                "row": row,
                "column": column and letters(column),
                "text": text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…",
            }
            parts.append({name: value for name, value in part.items() if value})

    def for_request(self) -> Json:
        """A schedule with nothing to note gives the same request as its members in JSON."""
        if not (self._count or self.stale_formulas):
            return {}
        notes = {
            "left_out": [part for parts in self._left_out for part in parts][:MOST_NOTES],
            "left_out_count": self._count,
            "stale_formulas": _counted(self.stale_formulas),
            "skipped_members": _counted(self.skipped_members),
        }
        return {NOTES: notes}


def _visible(name: str) -> str:
    return name if name.strip() else ""


def _counted(counts: dict[str, int]) -> list[Json]:
    return [{"place": place, "count": count} for place, count in counts.items()][:MOST_NOTES]
