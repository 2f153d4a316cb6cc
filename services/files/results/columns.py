"""One series as a reader found it, and the cases that such series make."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calc.equation import Array
from rules.engine.messages import Message
from rules.engine.quoting import shown
from rules.engine.values import LONGEST_NAME, text_fault
from services.files.results.cases import Case, ElementResults, Envelope, History, Results, Series, StoreyResults
from services.files.results.options import FileOptions, Storey
from services.files.results.sheets import refusal
from services.files.results.times import Timing
from services.files.results.units import SERIES_NAMES
from services.files.text import stripped


class Column(NamedTuple):
    """A series in our own units, of an element or else of a storey."""

    place: str
    case: str
    quantity: str
    series: Series
    timing: Timing
    element: str | None = None
    storey: str | None = None

    def results(self, options: FileOptions) -> Results:
        case = Case(self.case, *self.timing, options.duration_s, options.free_vibration_s, files=[options.file])
        if self.element is not None:
            case.elements[self.element] = ElementResults({SERIES_NAMES[self.quantity]: self.series}, self.storey)
        elif isinstance(self.series, Envelope):
            case.storeys[str(self.storey)] = StoreyResults(peak_drift_rad=max(map(abs, self.series)))
        else:
            case.storeys[str(self.storey)] = StoreyResults(self.series.values)
        return Results({case.name: case}, source=self.place)


def name_in(cell: str, place: str) -> str:
    """Gives the name of a case, an element or a storey."""
    if fault := text_fault(name := stripped(cell), LONGEST_NAME):
        raise refusal(place, fault)
    return name


def storeys_of(options: FileOptions, storeys: Sequence[Storey]) -> list[Storey]:
    """Gives the storeys of a file's columns, with the heights that the request has for them."""
    heights = dict(storeys)
    if chosen := [Storey(name, heights.get(name)) for name in options.storeys or heights]:
        return chosen
    raise refusal(
        options.place("storeys"), Message("results.no_storeys", "is required, unless the request lists the storeys")
    )


def drifts_of(floors_mm: Array, storeys: Sequence[Storey], place: str) -> list[History]:
    """Gives each storey's drift. `floors_mm` has a column for each floor, and may have one for the ground first."""
    if floors_mm.shape[1] == len(storeys):
        floors_mm = np.column_stack([np.zeros(len(floors_mm)), floors_mm])
    drifts, has_moved = [], floors_mm.any()
    for level, (name, height_mm) in enumerate(storeys, 1):
        if height_mm is None:
            message = Message(
                "results.no_height", "needs the height of storey {name} in the request's storeys", name=shown(name)
            )
            raise refusal(place, message)
        if has_moved and not floors_mm[:, level].any():
            message = Message(
                "results.still_floor",
                "has no movement at the top of storey {name}. Put the ground in the first column, and then the "
                "floors from the lowest to the highest",
                name=shown(name),
            )
            raise refusal(place, message)
        drifts.append(History((floors_mm[:, level] - floors_mm[:, level - 1]) / height_mm))
    return drifts
