"""What OpenSees recorders write: columns of numbers with no headings and no units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import PurePosixPath

import numpy as np

from calc.equation import Array
from rules.engine.messages import Message
from services.files.results.cases import Envelope, History, Series
from services.files.results.columns import Column, drifts_of, name_in, storeys_of
from services.files.results.grids import Grid, read_grid
from services.files.results.limits import Tally
from services.files.results.options import FileOptions, Storey
from services.files.results.sheets import Row, Sheet, refusal, trimmed
from services.files.results.times import Timing, given_timing, timing_of
from services.files.results.units import quantity_in, require_unit_of, unit_named

_LONG_RISE = 20  # samples; no response to an earthquake rises for the whole of a history this long


@dataclass
class Recorder:
    """The last three fields are known only from XML."""

    grid: Grid
    elements: Sequence[str] | None = None
    quantities: Sequence[str] | None = None  # that the recorded response can be
    has_time: bool | None = None

    def envelope(self) -> Array | None:
        """Gives the rows of minima and maxima, if this is an envelope. With `-time`, a time comes before each value."""
        values = self.grid.values
        if len(values) != 3:
            return None
        if self.has_time is not False and values.shape[1] % 2 == 0:
            times = values[:, ::2]
            are_times = (times > 0).all() and ((times[2] == times[0]) | (times[2] == times[1])).all()
            if (are_times or self.has_time) and _is_envelope(values[:, 1::2]):
                return values[:2, 1::2]
        return values[:2] if not self.has_time and _is_envelope(values) else None

    def starts_with_time(self, dt_s: float | None = None) -> bool:
        """Says whether the first column is time, even if its steps are uneven."""
        if self.has_time is not None:
            return self.has_time
        steps = np.diff(self.grid.values[:, 0])
        if not len(steps) or np.mean(steps > 0) < 0.9:
            return False
        return dt_s is None or len(steps) >= _LONG_RISE or math.isclose(np.median(steps), dt_s, rel_tol=0.05)

    def columns(self, options: FileOptions, storeys: Sequence[Storey]) -> list[Column]:
        place = self.grid.sheet.place()
        elements = self._elements(options)
        unit = unit_named(options.unit or options.require("unit"), options.place("unit"))
        quantity = options.quantity or (quantity_in(unit) if elements else options.require("quantity"))
        if self.quantities and quantity not in self.quantities:
            options.refuse_contradiction("quantity" if options.quantity else "unit", self.quantities[0])
        require_unit_of(quantity, unit, options.place("unit"))
        are_floors = quantity == "floor_displacement"
        of_storeys = are_floors or (quantity == "drift" and not elements)
        if getattr(options, unused := "elements" if of_storeys else "storeys"):
            raise refusal(options.place(unused), Message("results.unused_option", "does not apply to this file"))
        levels = storeys_of(options, storeys) if of_storeys else []
        names = [level.name for level in levels] or elements or options.require("elements")

        series: list[Series]
        if (envelope := self.envelope()) is not None:
            if are_floors:
                message = Message(
                    "results.floor_envelope",
                    "is an envelope of floor displacements. Storey drifts cannot be calculated from an envelope",
                )
                raise refusal(place, message)
            self._require_count(envelope.shape[1], len(names))
            series, timing = [Envelope(*pair) for pair in (envelope.T * unit.factor).tolist()], Timing()
        else:
            values, timing = self._histories(len(names), are_floors, options)
            if are_floors:
                series = [*drifts_of(values * unit.factor, levels, place)]
            else:
                series = [History(column * unit.factor) for column in values.T]
        case = options.case or self._default_case()
        _refuse_repeats(names, place)
        named = zip(names, series, strict=True)
        if of_storeys:
            return [Column(place, case, "drift", each, timing, storey=name) for name, each in named]
        return [Column(place, case, quantity, each, timing, element=name) for name, each in named]

    def _elements(self, options: FileOptions) -> Sequence[str] | None:
        if self.elements and options.elements and list(options.elements) != list(self.elements):
            options.refuse_contradiction("elements", ", ".join(self.elements))
        return self.elements or options.elements

    def _histories(self, count: int, are_floors: bool, options: FileOptions) -> tuple[Array, Timing]:
        values = self.grid.values
        has_time = self.starts_with_time(options.dt_s)
        if self.has_time is None and values.shape[1] == count + 1 + are_floors:
            has_time = True  # only time can fill the further column; if it is not time, its steps are refused
        found = values.shape[1] - has_time
        if not (are_floors and found == count + 1):
            self._require_count(found, count)
        if not has_time:
            return values, given_timing(options)
        return values[:, 1:], timing_of(values[:, 0], lambda index: self.grid.place(index, 0), options)

    def _require_count(self, found: int, expected: int) -> None:
        if found != expected:
            message = Message(
                "results.wrong_columns",
                "has {found} columns of values, not counting the time, but the request names {expected} elements "
                "or storeys. Record one value for each",
                found=found,
                expected=expected,
            )
            raise refusal(self.grid.place(0), message)

    def _default_case(self) -> str:
        """The recorders of one run usually share a folder."""
        path = PurePosixPath(self.grid.sheet.file)
        return name_in(path.parent.name or path.stem, self.grid.sheet.file)


def read_recorder(sheet: Sheet, first: Row, tally: Tally) -> Recorder:
    return Recorder(read_grid(sheet, chain([first], sheet.rows), len(trimmed(first[1])), tally))


def _is_envelope(values: Array) -> bool:
    least, most, largest = values
    return bool((least <= most).all() and np.allclose(largest, np.maximum(-least, most), rtol=1e-4, atol=0))


def _refuse_repeats(names: Sequence[str], place: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise refusal(place, Message("results.repeated_column", "has more than one column for {name}", name=name))
        seen.add(name)
