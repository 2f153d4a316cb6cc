"""Checks the columns and the braced beams of a frame.

A frame may have over a thousand members. So each run is reduced on arrays to the worst member under each rule,
and only that member's check is written out.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from calc.dynamics.response import Response
from calc.equation import Array
from rules.building import strength as s
from rules.building.frame_forces import BracedBeams, Columns, Loaded, Values
from rules.building.legs import Legs
from rules.building.result_types import ColumnForces, MemberForces
from rules.engine import Kind, Rule
from rules.engine.batch import Batch
from rules.engine.cases import Case, Governing, check_cases
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.observed import observed_in
from rules.engine.result_types import Check, Judged, Place
from rules.engine.results import explain, needs
from rules.engine.rule import ratio
from rules.engine.verdicts import severity, with_checks
from rules.waivers import Waivers

_COLUMN_RULES = (s.ColumnCompression, s.ColumnTension, s.ColumnInteraction)


class FrameRun(NamedTuple):
    checks: list[Check]
    columns: Array | None  # the rows are P, Nc, T, Ny and the interaction; there are none after a breakdown
    hardened: set[str]  # the paths of the braces whose overstrength counted

    @property
    def governing(self) -> Governing:
        deciding = [check for check in self.checks if check["verdict"] in ("pass", "fail")]
        ratios = [(severity(check)[1], check["rule"]) for check in deciding]
        largest, rule = max(ratios, key=lambda each: each[0], default=(0.0, None))
        return Governing(largest, rule, any(check["verdict"] == "not_checked" for check in self.checks))


class FrameMembers:
    """It holds what no run changes, so threads can share it."""

    def __init__(self, frame: Json, legs: Legs) -> None:
        self.legs, self._mark = legs, frame.get("mark")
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

    def check(self, index: int, response: Response, breakdown: Message | None, waivers: Waivers) -> FrameRun:
        assert response.columns is not None and response.mid_span_moment_knm is not None
        peaks = self.legs.peaks(response)
        with np.errstate(all="ignore"):  # a force that is not finite fails the rules
            columns = self._columns.loaded(response.columns, *self.legs.column_forces(peaks))
            beams = self._beams.loaded(self.legs.beam_forces(peaks), response.mid_span_moment_knm)
        rules: list[tuple[type[Rule], Loaded]] = [(rule, columns) for rule in _COLUMN_RULES]
        if beams.places:
            rules.append((s.BracedBeam, beams))
        if breakdown:  # it is charged to the storey that had drifted most
            place: Place = {"run": index, "storey": int(np.argmax(response.peak_drift_rad)) + 1}
            cases = [(rule, Case(place, dict.fromkeys(_names(rule, each.low), 0.0), breakdown)) for rule, each in rules]
            return FrameRun([self._written(rule, case, waivers) for rule, case in cases], None, set())
        checks = [self._written(rule, _worst_case(rule, members, index), waivers) for rule, members in rules]
        batch = _batch(columns.high)
        forces = [batch[term] / term.unit.factor for term in (s.P, s.Nc, s.T, s.Ny)]
        return FrameRun(checks, np.array([*forces, batch[s.ColumnInteraction.demand]]), self.legs.hardened(peaks))

    def _written(self, rule: type[Rule], case: Case, waivers: Waivers) -> Check:
        kind, path = _alone(rule), case.place.get("placement", "")
        [check] = check_cases(kind, {}, [case], waivers.reasons(kind, [self._mark]), {s.section: {path: 0}})["checks"]
        if case.observed.get(s.low.name, 0) <= 1 < case.observed.get(s.high.name, 0):
            check["demand"] = check["ratio"] = None  # the case is that of the lower bound, which shows nothing
        if check["verdict"] == "not_checked" and s.A.name not in case.observed:
            explain(check, needs([f"{path}.{s.A.name}"]))
        return check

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


def with_frame_checks(building: Judged, runs: Sequence[FrameRun]) -> Judged:
    """Put the check of the worst run in the place of each rule that does not apply to a storey."""
    worst = {checks[0]["rule"]: max(checks, key=_badness) for checks in zip(*(run.checks for run in runs), strict=True)}
    combined = with_checks(building, list(worst.values()))
    combined["checks"] = [worst.get(check["rule"], check) for check in building["checks"]]
    return combined


def _badness(check: Check) -> tuple[object, ...]:
    return *severity(check), check.get("observed", {}).get(s.high.name) or 0.0


def _worst_case(rule: type[Rule], members: Loaded, run: int) -> Case:
    """A member fails at its lower bound, and passes at its upper bound. Between the two, its rule has a doubt."""
    without_area = np.isnan(members.low[s.A])
    low = np.where(without_area, 0.0, _ratios(rule, members.low))
    high = np.where(without_area, np.inf, _ratios(rule, members.high))
    worst = int(low.argmax() if low.max() > 1 else high.argmax())
    values = members.high if high[worst] <= 1 else members.low
    needed = set(_names(rule, values))
    observed = {term.name: float(entries[worst]) for term, entries in values.items() if term.name in needed}
    if without_area[worst]:
        del observed[s.A.name]
    else:
        observed |= {s.low.name: float(low.max()), s.high.name: float(high.max())}
    return Case({"run": run, **members.places[worst]}, observed)


def _batch(values: Values) -> Batch:
    return Batch({term.path: entries for term, entries in values.items()}, values[s.A].shape)


def _ratios(rule: type[Rule], values: Values) -> Array:
    batch = _batch(values)
    return np.nan_to_num(ratio(batch[rule.demand], batch[rule.capacity]), nan=np.inf, posinf=np.inf)


def _names(rule: type[Rule], values: Values) -> Iterator[str]:
    """The names of the values that the rule uses."""
    batch = _batch(values)
    return (term.name for side in (rule.demand, rule.capacity) for term in observed_in(side, batch))


def _by_storey(forces: Array) -> list[float]:
    largest: list[float] = np.nan_to_num(forces).max(axis=1, initial=0.0).tolist()
    return largest


@cache
def _alone(rule: type[Rule]) -> Kind:
    """Each rule has its own worst member, so each is judged by itself."""
    return Kind(name="building", title="", source="", not_checked=(), example={}, modules=(rule,))  # type: ignore[list-item]
