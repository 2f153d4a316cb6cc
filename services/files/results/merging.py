"""Joins the cases of several files, and of a request, by their names."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NoReturn

import numpy as np

from calc.equation import Array
from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.cases import Case, ElementResults, History, Results
from services.files.results.limits import limit_counts
from services.foundations.settings import Settings

SAME_STEP = 1e-3  # relative; times are written with few digits


def merge(parts: Iterable[Results], settings: Settings) -> Results:
    """Gives one set of cases, and leaves the parts as they are.

    Limits are checked after each part, so pass a generator that reads the files in turn. A series that is given twice,
    or times that contradict each other, raise `InvalidInput` with one fault at the later part's `source`.
    """
    merged = Results()
    by_name: dict[str, list[tuple[str, Case]]] = {}
    elements: set[str] = set()
    samples = 0
    for part in parts:
        merged.skipped += part.skipped
        for case in part.cases.values():
            by_name.setdefault(case.name, []).append((part.source, case))
            elements.update(case.elements)
        samples += part.samples
        limit_counts(settings, cases=len(by_name), elements=len(elements), samples=samples)
    merged.cases = {name: _Joined(name, pieces).case for name, pieces in by_name.items()}
    merged.skipped = list(dict.fromkeys(merged.skipped))
    return merged


class _Joined:
    """One case, from its pieces and their sources."""

    def __init__(self, name: str, pieces: list[tuple[str, Case]]) -> None:
        self.case = Case(name, files=list(dict.fromkeys(file for _, piece in pieces for file in piece.files)))
        self.sources: dict[tuple[str, ...], str] = {}  # of everything that is taken so far
        for source, piece in pieces:
            self._take_times(source, piece)
        self.case.start_s = min((piece.start_s for _, piece in pieces if piece.start_s is not None), default=None)
        for source, piece in pieces:
            late = self._starts_a_step_late(source, piece)
            self._take_elements(source, piece, late)
            self._take_storeys(source, piece, late)

    def _take_times(self, source: str, piece: Case) -> None:
        for name in ("dt_s", "duration_s", "free_vibration_s"):
            known, given = getattr(self.case, name), getattr(piece, name)
            if known is None:
                setattr(self.case, name, given)
                self.sources[name,] = source
            elif given is not None and not math.isclose(known, given, rel_tol=SAME_STEP):
                message = Message(
                    "results.contradicting_times",
                    "gives case {case} a {field} of {given:g}, but {other} gives {known:g}",
                )
                self._refuse(source, message, field=name, given=given, known=known, other=self.sources[name,])

    def _starts_a_step_late(self, source: str, piece: Case) -> bool:
        """OpenSees starts after the first step, and tables start at zero."""
        if piece.start_s is None or self.case.start_s is None or self.case.dt_s is None:
            return False
        steps = round((piece.start_s - self.case.start_s) / self.case.dt_s)
        if steps > 1:
            message = Message(
                "results.contradicting_starts",
                "starts case {case} at {given:g} s, but other results start at {known:g} s",
            )
            self._refuse(source, message, given=piece.start_s, known=self.case.start_s)
        return steps == 1

    def _take_elements(self, source: str, piece: Case, late: bool) -> None:
        for element_id, given in piece.elements.items():
            element = self.case.elements.setdefault(element_id, ElementResults())
            element.storey = element.storey or given.storey
            for name, series in given.series.items():
                if name in element.series:
                    message = Message(
                        "results.repeated_series",
                        "gives {series} of element {id} in case {case}, but {other} gives it already",
                    )
                    other = self.sources["element", element_id, name]
                    self._refuse(source, message, series=name, id=shown(element_id), other=other)
                self.sources["element", element_id, name] = source
                element.series[name] = (
                    History(_padded(series.values)) if late and isinstance(series, History) else series
                )

    def _take_storeys(self, source: str, piece: Case, late: bool) -> None:
        for name, storey in piece.storeys.items():
            if name in self.case.storeys:
                message = Message(
                    "results.repeated_drift",
                    "gives the drift of storey {name} in case {case}, but {other} gives it already",
                )
                self._refuse(source, message, name=shown(name), other=self.sources["storey", name])
            self.sources["storey", name] = source
            drift = storey.drift_rad
            self.case.storeys[name] = (
                replace(storey, drift_rad=_padded(drift)) if late and drift is not None else storey
            )

    def _refuse(self, source: str, message: Message, **arguments: str | float) -> NoReturn:
        raise InvalidInput([Fault(source, message.filled(case=shown(self.case.name), **arguments))])


def _padded(values: Array) -> Array:
    """Repeats the first sample, which adds no movement and no peak."""
    return np.concatenate([values[:1], values])
