"""Finds the candidates of a grid that pass with the least of something."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calc.equation import Array
from rules.design.grid import Block, Grid
from rules.design.result_types import TradeOff
from rules.engine import Input, Quantity, Role, Rule
from rules.engine.batch import Batch, Mask
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.engine.paths import entry_of, with_values
from rules.engine.plausible import is_plausible_inputs
from rules.engine.quoting import shown, suggestion
from rules.engine.result_types import Judged
from rules.engine.terms import Named
from rules.engine.verdicts import BY_WORD, Assessment, Verdict, assess
from rules.waivers import Waivers

MOST_TRADE_OFF_POINTS = 200
Points = NDArray[np.float64]  # rows of objective, ratio and candidate's number
OBJECTIVE, RATIO, NUMBER = range(3)


def grid_faults(grid: Grid, minimize: str) -> Iterator[Fault]:
    """The axes hold values of the right types, and the member is valid."""
    lowest = {p: f.bounds.interval[0] if isinstance(f := grid.fields[p], Input) else grid.axes[p][0] for p in grid.axes}
    template, lacking = with_values(grid.member, lowest), list[Fault]()
    grid.kind.layout.find_faults(template, "member", lacking)
    for path, message in lacking:
        yield Fault(
            path,
            Message("sizing.needed_beside", "{fault}, because another field of its group is varied", fault=message),
        )
    for path in grid.axes:
        for override in grid.kind.overrides_hiding(template, grid.fields[path]):
            yield Fault(
                f"vary.{path}",
                Message(
                    "sizing.overridden",
                    "cannot be varied while {override} is given, because that value replaces {field} and would "
                    "not change with it",
                    override=override.name,
                    field=path,
                ),
            )
    objectives = objectives_of(grid)
    if minimize not in objectives:
        yield Fault(
            "minimize",
            Message(
                "sizing.unknown_objective",
                "must be a quantity or a numeric input of {kind}, not {value}{suggestion}",
                kind=grid.kind.name,
                value=shown(minimize),
                suggestion=suggestion(minimize, objectives),
            ),
        )
    elif not lacking and grid.kind.batch_of(template).get(objectives[minimize]) is None:
        yield Fault(
            "minimize",
            Message(
                "sizing.objective_lacks_input",
                "is {name}, which needs an optional input that this member does not have",
                name=minimize,
            ),
        )


def objectives_of(grid: Grid) -> dict[str, Named]:
    inputs = {path: field for path, field in grid.fields.items() if isinstance(field, Input)}
    return inputs | {quantity.name: quantity for quantity in grid.kind.quantities}


@dataclass
class Search:
    grid: Grid
    minimize: str
    max_ratio: float
    waivers: Waivers
    keep: int
    invalid: int = 0
    passing: int = 0
    blocking: Counter[str] = field(default_factory=Counter)  # how many valid candidates each rule stops
    best: Points = field(default_factory=lambda: np.empty((3, 0)))
    nearest: Points = field(default_factory=lambda: np.empty((3, 0)))  # only until one passes
    front: Points = field(default_factory=lambda: np.empty((3, 0)))

    def run(self, progress: Callable[[float], None]) -> "Search":
        done, total = 0, math.prod(self.grid.shape)
        waived = dict.fromkeys(self.waivers.of_mark(self.grid.kind, self.grid.member["mark"]), True)
        for block in self.grid.blocks():
            progress(done / total)
            self._add(block, assess(self.grid.kind, block.batch, waived))
            done += block.valid.size
        return self

    def blocked_by(self, result: Judged) -> list[str]:
        """The rules that stop a candidate which has been checked alone."""
        rules = {rule.id: rule for rule in self.grid.kind.rules}
        return [
            check["rule"]
            for check in result["checks"]
            if self._stops(rules[check["rule"]], BY_WORD[check["verdict"]], check["ratio"])
        ]

    def trade_off(self) -> list[TradeOff]:
        """The candidates that no other beats in both objective and ratio, evenly thinned."""
        picks = np.unique(np.linspace(0, self.front.shape[1] - 1, MOST_TRADE_OFF_POINTS).round().astype(int))
        points = self.front[:, picks] if self.front.size else self.front
        return [{"objective": objective, "ratio": ratio} for objective, ratio, _ in points.T.tolist()]

    def _add(self, block: Block, assessment: Assessment) -> None:
        valid, ratio, objective = block.valid, assessment.ratio, self._objective(block.batch)

        def points(where: Mask) -> Points:
            within = np.flatnonzero(where)
            return np.array([objective[where], ratio[where], self.grid.numbers(block, within)], float)

        def leading(where: Mask, key: Array) -> Mask:
            """Keep only the candidates that can be among the first, so that few need sorting."""
            values = key[where]
            return where & (key <= np.partition(values, self.keep)[self.keep]) if len(values) > self.keep else where

        # A scope rule governs only when it fails, so max_ratio never touches it.
        passes = valid & (assessment.verdict == Verdict.PASS) & (ratio <= self.max_ratio)
        self.invalid += valid.size - int(np.count_nonzero(valid))
        self.passing += int(np.count_nonzero(passes))
        self.best = self._first(self.best, points(leading(passes, objective)), OBJECTIVE, RATIO)
        offered = valid & _plausible(assessment)
        if not self.passing:
            self.nearest = self._first(self.nearest, points(leading(offered, ratio)), RATIO, OBJECTIVE)

        complete = offered & (assessment.verdict != Verdict.INCOMPLETE) & (ratio >= 0) & np.isfinite(ratio + objective)
        to_beat = np.append(np.inf, self.front[RATIO])[np.searchsorted(self.front[OBJECTIVE], objective, "right")]
        self.front = _front(np.hstack([self.front, points(complete & (ratio < to_beat))]))
        for outcome in assessment.outcomes:
            stopped = self._stops(outcome.rule, outcome.verdict, outcome.ratio)
            self.blocking[outcome.rule.id] += int(np.count_nonzero(stopped & valid))

    def _stops(self, rule: type[Rule], verdict: Any, ratio: Any) -> Any:
        """It takes one check, or arrays of them."""
        stops = (verdict >= Verdict.NOT_CHECKED) & (rule.role is not Role.ADVISORY)
        if rule.role is Role.DECIDING and ratio is not None:
            return stops | ((verdict == Verdict.PASS) & (ratio > self.max_ratio))
        return stops

    def _objective(self, batch: Batch) -> Array:
        """A candidate that has no such number comes last."""
        term, entry = objectives_of(self.grid)[self.minimize], entry_of(self.minimize)
        values, present = batch.get(term), batch.get(term.when) if isinstance(term, Quantity) else True
        if values is None or present is None:
            return batch.spread(np.inf)
        values = (values if entry is None else values[entry]) / term.unit.factor
        return batch.spread(np.where(present & np.isfinite(values), values, np.inf))

    def _first(self, kept: Points, more: Points, key: int, tie: int) -> Points:
        points = np.hstack([kept, more])
        return points[:, np.lexsort(points[[NUMBER, tie, key]])[: self.keep]]


def _plausible(assessment: Assessment) -> bool | Mask:
    doubts = (each.verdict for each in assessment.outcomes if each.rule.quiet and is_plausible_inputs(each.rule.id))
    plausible: bool | Mask = next(doubts, Verdict.PASS) != Verdict.NOT_CHECKED
    return plausible


def _front(points: Points) -> Points:
    points = points[:, np.lexsort(points[[RATIO, OBJECTIVE]])]
    lowest_before = np.minimum.accumulate(np.append(np.inf, points[RATIO]))[:-1]
    return points[:, points[RATIO] < lowest_before]
