"""Checks the columns and the braced beams of a frame.

A frame may have over a thousand members. So each run is reduced on arrays to the worst member under each rule,
and only the check of the worst run is written out.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from types import ModuleType
from typing import NamedTuple, cast

import numpy as np

from calc.dynamics.response import Response
from calc.equation import Array
from rules.building import strength as s
from rules.building.frame_forces import HIGH, LOW, BracedBeams, Columns, Loaded
from rules.building.legs import Legs
from rules.building.result_types import ColumnForces, MemberForces
from rules.engine import Kind, Rule
from rules.engine.batch import Batch
from rules.engine.cases import Case, Governing, batch_with, check_cases
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import Check, Judged, Place
from rules.engine.results import explain, needs
from rules.engine.rule import ratio
from rules.engine.verdicts import measured_for, with_checks
from rules.registry import rule_in_use

_COLUMN_RULES = (s.ColumnCompression, s.ColumnTension, s.ColumnInteraction)


class Worst(NamedTuple):
    """The worst member under one rule. It fails at its lower bound of load, and passes at its upper bound."""

    case: Case
    low: float  # the largest ratio of any member at the lower bound; it is infinite after a breakdown
    high: float

    @property
    def is_undecided(self) -> bool:
        return self.low <= 1 < self.high

    @property
    def ratio(self) -> float:
        return self.low if self.low > 1 else self.high

    @property
    def severity(self) -> tuple[bool, bool, float]:
        return bool(self.case.breakdown), self.low > 1, self.ratio


class FrameRun(NamedTuple):
    worst: dict[type[Rule], Worst]
    columns: Array | None  # the rows are P, Nc, T, Ny and the interaction; there are none after a breakdown
    hardened: set[str]  # the paths of the braces whose overstrength counted

    def governing(self, waived: Collection[str]) -> Governing:
        """No waiver excuses a breakdown."""
        counted = {rule.id: each for rule, each in self.worst.items() if rule.id not in waived or each.case.breakdown}
        ratios = {rule: each.ratio for rule, each in counted.items() if not each.is_undecided}
        rule = max(ratios, key=ratios.__getitem__, default=None)
        return Governing(ratios[rule] if rule else 0.0, rule, len(ratios) < len(counted))


class FrameMembers:
    """It holds what no run changes, so threads can share it."""

    def __init__(self, frame: Json, legs: Legs) -> None:
        self.legs = legs
        self._columns, self._beams = Columns(frame), BracedBeams(frame, legs.braced_beams())

    def forces(self, response: Response) -> MemberForces:
        """The largest in each storey."""
        assert response.columns is not None and response.mid_span_moment_knm is not None
        gravity = self._columns.given_gravity
        return {
            "column_compression_kn": _by_storey(response.columns.compression_kn + gravity),
            "column_tension_kn": _by_storey(response.columns.tension_kn - gravity),
            "mid_span_moment_knm": _by_storey(response.mid_span_moment_knm),
        }

    def judge(self, index: int, response: Response, breakdown: Message | None) -> FrameRun:
        assert response.columns is not None and response.mid_span_moment_knm is not None
        peaks = self.legs.peaks(response)
        with np.errstate(all="ignore"):  # a force that is not finite fails the rules
            columns = self._columns.loaded(response.columns, *self.legs.column_forces(peaks))
            of_columns = _batch(columns)
            rules: list[tuple[type[Rule], Loaded, Batch]] = [(rule, columns, of_columns) for rule in _COLUMN_RULES]
            if self._beams.places:
                beams = self._beams.loaded(self.legs.beam_forces(peaks), response.mid_span_moment_knm)
                rules.append((s.BracedBeam, beams, _batch(beams)))
        rules = [(rule_in_use(rule), members, batch) for rule, members, batch in rules]
        if breakdown:  # it is charged to the storey that had drifted most
            place: Place = {"run": index, "storey": int(np.argmax(response.peak_drift_rad)) + 1}
            cases = {rule: Case(place, {term.name: 0.0 for term in each.values}, breakdown) for rule, each, _ in rules}
            return FrameRun({rule: Worst(case, np.inf, np.inf) for rule, case in cases.items()}, None, set())
        worst = {rule: _worst_member(rule, members, batch, index) for rule, members, batch in rules}
        forces = [_at(HIGH, of_columns[term]) / term.unit.factor for term in (s.P, s.Nc, s.T, s.Ny)]
        interaction = _at(HIGH, of_columns[s.ColumnInteraction.demand])
        return FrameRun(worst, np.array([*forces, interaction]), self.legs.hardened(peaks))

    def envelope(self, runs: Sequence[FrameRun]) -> list[ColumnForces]:
        """The largest forces of each column over the runs. It is empty if a run broke down."""
        found = [run.columns for run in runs if run.columns is not None]
        if len(found) < len(runs) or not np.isfinite(largest := np.max(found, axis=0)).all():
            return []
        return [
            {
                "storey": place["storey"],
                "line": place["line"],
                "compression_kn": compression,
                "compressive_strength_kn": strength,
                "tension_kn": tension,
                "squash_load_kn": squash_load,
                "interaction": interaction,
            }
            for place, (compression, strength, tension, squash_load, interaction) in zip(
                self._columns.places, largest.T.tolist(), strict=True
            )
        ]


def with_frame_checks(building: Judged, runs: Sequence[FrameRun], waived: Mapping[str, str]) -> Judged:
    """The building's own checks list these rules as not applicable. `waived` holds the reason of each waived rule."""
    checks = {
        rule.id: _written(rule, max((run.worst[rule] for run in runs), key=lambda each: each.severity), waived)
        for rule in runs[0].worst
    }
    combined = with_checks(building, list(checks.values()))
    combined["checks"] = [checks.get(check["rule"], check) for check in building["checks"]]
    return combined


def _worst_member(rule: type[Rule], members: Loaded, batch: Batch, run: int) -> Worst:
    """A beam without an area can neither fail nor pass."""
    without_area, ratios = np.isnan(members.values[s.A]), ratio(batch[rule.demand], batch[rule.capacity])
    low, high = np.where(without_area, 0.0, ratios[LOW]), np.where(without_area, np.inf, ratios[HIGH])
    worst = int(low.argmax() if low.max() > 1 else high.argmax())
    bound = HIGH if high[worst] <= 1 else LOW
    observed = {term.name: float(_at(bound, entries)[worst]) for term, entries in members.values.items()}
    if without_area[worst]:
        del observed[s.A.name]
    return Worst(Case({"run": run, **members.places[worst]}, observed), float(low.max()), float(high.max()))


@cache
def _alone(rule: type[Rule]) -> Kind:
    """Each rule has its own worst member, so each is judged by itself, on the values that it uses."""
    return Kind(name="building", title="", source="", not_checked=(), example={}, modules=(cast(ModuleType, rule),))


def _written(rule: type[Rule], worst: Worst, waived: Mapping[str, str]) -> Check:
    kind = _alone(rule)  # type: ignore[arg-type]  # mypy does not see that a class is hashable
    batch, path = batch_with(kind, {}, [worst.case]), worst.case.place.get("placement", "")
    observed = {term.name: worst.case.observed[term.name] for term in measured_for(rule, batch)}
    case = worst.case._replace(observed=observed | {s.low.name: worst.low, s.high.name: worst.high})
    waivers = {rule.id: [waived[rule.id]]} if rule.id in waived else {}
    [check] = check_cases(kind, {}, [case], waivers, {s.section: {path: 0}})["checks"]
    if worst.is_undecided:
        check["demand"] = check["ratio"] = None  # the case is that of the lower bound, which shows nothing
    if check["verdict"] == "not_checked" and s.A.name not in observed:
        explain(check, needs([f"{path}.{s.A.name}"]))
    return check


def _batch(members: Loaded) -> Batch:
    """One batch serves both bounds of the load and all rules, so each term is evaluated once."""
    return Batch({term.path: entries for term, entries in members.values.items()}, (2, len(members.places)))


def _at(bound: int, values: Array) -> Array:
    """A value that does not depend on the load has only one row."""
    row: Array = values[bound] if values.ndim > 1 else values
    return row


def _by_storey(forces: Array) -> list[float]:
    largest: list[float] = np.nan_to_num(forces).max(axis=1, initial=0.0).tolist()
    return largest
