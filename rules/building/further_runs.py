"""Which runs are repeated to confirm a pass, and what the repeats show."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rules.building import confirmation
from rules.building.listings import Entry
from rules.building.result_types import Confirmation, FurtherRun, Purpose
from rules.engine.cases import Governing

REPEATED_ABOVE = 0.5  # the largest ratio of a run
HALVINGS = 3


class Trial(NamedTuple):
    """One run at one setting, reduced to what is compared."""

    time_step_s: float
    p_delta: bool
    governing: Governing
    peak_drift_rad: float | None  # the largest of the storeys, as is the residual
    residual_drift_rad: float | None
    collapsed: bool
    converged: bool

    @property
    def largest_ratio(self) -> float | None:
        return self.governing.ratio if math.isfinite(self.governing.ratio) else None

    def described(self, purpose: Purpose) -> FurtherRun:
        return {
            "purpose": purpose,
            "time_step_s": self.time_step_s,
            "p_delta": self.p_delta,
            "largest_ratio": self.largest_ratio,
            "governing": self.governing.rule,
            "peak_drift_rad": self.peak_drift_rad,
            "residual_drift_rad": self.residual_drift_rad,
            "collapsed": self.collapsed,
            "converged": self.converged,
        }


@dataclass
class Repeats:
    """One ground motion: its run as requested, and the further runs."""

    requested: Trial
    finer: list[Trial] = field(default_factory=list)
    with_p_delta: Trial | None = None

    @property
    def drift_change(self) -> float:
        """The relative change of the largest peak drift at the last halving. A run that broke down has none."""
        before, after = [self.requested, *self.finer][-2:]
        if after.collapsed or not after.converged or not before.peak_drift_rad or after.peak_drift_rad is None:
            return 0.0
        return abs(after.peak_drift_rad / before.peak_drift_rad - 1)

    def described(self) -> Confirmation:
        further = [trial.described("time_step") for trial in self.finer]
        if self.with_p_delta:
            further.append(self.with_p_delta.described("p_delta"))
        residuals = [r for trial in (self.requested, *self.finer) if (r := trial.residual_drift_rad) is not None]
        return {
            "largest_ratio": self.requested.largest_ratio,
            "further_runs": further,
            "residual_drift_spread_rad": [min(residuals), max(residuals)] if len(residuals) > 1 else None,
        }


def needing_finer_steps(runs: Sequence[Repeats], has_slack: bool) -> list[int]:
    return [index for index, run in enumerate(runs) if has_slack or run.requested.governing.ratio > REPEATED_ABOVE]


def halve(runs: Sequence[Repeats], indices: Sequence[int], repeat: Callable[[Sequence[int], int], list[Trial]]) -> None:
    """`repeat` is given some runs, and the number by which to divide their time step."""
    for halving in range(1, HALVINGS + 1):
        if not indices:
            return
        for index, trial in zip(indices, repeat(indices, 2**halving), strict=True):
            runs[index].finer.append(trial)
        indices = [index for index in indices if runs[index].drift_change > confirmation.SETTLED_CHANGE]


def unstable(time_step_s: float) -> Trial:
    """The run of a structure that cannot stand with P-delta."""
    return Trial(time_step_s, True, Governing(math.inf, None, False), None, None, collapsed=True, converged=True)


def of_repeats(runs: Sequence[Repeats]) -> Iterator[Entry]:
    """The values that the rules in `confirmation` examine."""
    for index, run in enumerate(runs):
        path = f"motions[{index}]"
        if run.finer:
            yield confirmation.finer_ratio, path, max(trial.governing.ratio for trial in run.finer)
            yield confirmation.drift_change, path, 100 * run.drift_change
            yield confirmation.finer_incomplete, path, any(trial.governing.incomplete for trial in run.finer)
        if trial := run.with_p_delta:
            yield confirmation.p_delta_ratio, path, trial.governing.ratio
            yield confirmation.p_delta_incomplete, path, trial.governing.incomplete
            if trial.peak_drift_rad is None:
                yield confirmation.unstable, "p_delta", True
