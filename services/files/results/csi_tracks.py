"""The rows that tables give for one quantity of one element or storey in one case, and the series that they make."""

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn, TypeAlias

import numpy as np

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.cases import Envelope, History, Series
from services.files.results.csi_layouts import FRAME, LINK, STOREY, Table
from services.files.results.options import FileOptions
from services.files.results.sheets import refusal
from services.files.results.times import Timing, require_beginning, timing_of

MAX, MIN = "Max", "Min"
Part: TypeAlias = tuple[str, ...]  # a station, an end or a direction


class Steps(NamedTuple):
    """The rows of one part in one table."""

    table: Table
    part: Part
    rows: "array[int]"
    times: "array[float]"
    values: "array[float]"


@dataclass(slots=True)
class Track:
    table: Table  # in which it begins
    row: int
    case: str
    name: str
    storey: str | None
    steps: list[Steps] = field(default_factory=list)
    extremes: dict[tuple[Part, str], tuple[Table, float]] = field(default_factory=dict)  # by part, and MAX or MIN

    @property
    def place(self) -> str:
        return self.table.sheet.place(self.row)

    def add_extreme(self, table: Table, row: int, part: Part, which: str, value: float) -> None:
        if earlier := self.extremes.get((part, which)):
            # A frame has two rows at a station where a point load acts.
            if earlier[0] is not table or table.layout.subject != FRAME:
                self.refuse_repeat(table.sheet.place(row))
            value = max(value, earlier[1]) if which == MAX else min(value, earlier[1])
        self.extremes[part, which] = table, value

    def series(self, options: FileOptions) -> tuple[Series, Timing]:
        if self.steps and self.extremes:
            self.refuse_repeat(self.steps[0].table.sheet.place(self.steps[0].rows[0]))
        return self._history(options) if self.steps else (self._envelope(), Timing())

    def refuse_repeat(self, place: str) -> NoReturn:
        message = Message(
            "results.repeated_rows",
            "gives results for {name} in case {case} a second time. The first results begin at {other}",
            name=shown(self.name),
            case=shown(self.case),
            other=self.place,
        )
        raise refusal(place, message)

    def _envelope(self) -> Envelope:
        values = {key: value for key, (_, value) in self.extremes.items()}
        # ETABS may leave out a direction that hardly moves, so only the worst part must have both rows.
        worst, _ = max(values, key=lambda key: abs(values[key]))
        for which in (MAX, MIN):
            if (worst, which) not in values:
                message = Message(
                    "results.half_envelope",
                    "has an incomplete envelope: {name} in case {case} has no {which} row",
                    name=shown(self.name),
                    case=shown(self.case),
                    which=which,
                )
                raise refusal(self.place, message)
        return Envelope(min(values.values()), max(values.values()))

    def _history(self, options: FileOptions) -> tuple[History, Timing]:
        """At each time, takes the value of the part where it is largest."""
        numbers: dict[Part, int] = {}
        parts = np.concatenate([np.full(len(s.rows), numbers.setdefault(s.part, len(numbers))) for s in self.steps])
        times = np.concatenate([steps.times for steps in self.steps])
        values = np.concatenate([steps.values for steps in self.steps])

        order = np.lexsort((parts, times))
        if (repeats := (np.diff(times[order]) == 0) & (np.diff(parts[order]) == 0)).any():
            self.refuse_repeat(self._place_of(order[1:][repeats].min()))
        order = np.lexsort((-np.abs(values), times))
        chosen = order[np.diff(times[order], prepend=-np.inf) > 0]
        timing = timing_of(times[chosen], lambda index: self._place_of(chosen[index]), options)
        require_beginning(timing, self.place)

        subject, peak = self.table.layout.subject, np.abs(values).argmax()
        if subject == LINK and (values[times == times[peak]] * values[peak] < 0).any():
            message = Message(
                "results.opposite_ends",
                "has forces of opposite sign at the ends of {name}, so tension cannot be told from compression",
                name=shown(self.name),
            )
            raise refusal(self._place_of(peak), message)
        # Drifts in different directions must not cancel in the mean that gives the residual drift.
        return History(np.abs(values[chosen]) if subject == STOREY and len(numbers) > 1 else values[chosen]), timing

    def _place_of(self, index: int | np.integer) -> str:
        for steps in self.steps:
            if index < len(steps.rows):
                break
            index -= len(steps.rows)
        return steps.table.sheet.place(steps.rows[index])
