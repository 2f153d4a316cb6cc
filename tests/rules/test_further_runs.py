"""Which runs are repeated to confirm a pass, and what the repeats show."""

import math

import pytest

from rules.building import confirmation
from rules.building.further_runs import Repeats, Trial, needing_finer_steps, of_repeats, unstable
from rules.engine.cases import Governing


def trial(ratio=0.6, drift=0.01, residual=0.001, *, incomplete=False, collapsed=False, converged=True):
    return Trial(0.005, False, Governing(ratio, None, incomplete), drift, residual, collapsed, converged)


def test_a_run_is_repeated_above_half_of_its_limit():
    assert needing_finer_steps([Repeats(trial(ratio)) for ratio in (0.5, 0.51)], has_slack=False) == [1]


def test_the_worst_of_the_further_runs_counts():
    finer = [trial(1.2, incomplete=True), trial(0.8, 0.0102)]
    listed = {term: value for term, _, value in of_repeats([Repeats(trial(), finer, trial(0.7, incomplete=True))])}
    assert listed == {
        confirmation.finer_ratio: 1.2,
        confirmation.drift_change: pytest.approx(2),
        confirmation.finer_incomplete: True,
        confirmation.p_delta_ratio: 0.7,
        confirmation.p_delta_incomplete: True,
    }


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (trial(), trial(drift=0.2, collapsed=True)),
        (trial(), trial(drift=0.2, converged=False)),
        (trial(), trial(drift=None)),
        (trial(drift=0), trial()),
    ],
)
def test_a_run_that_broke_down_or_did_not_move_has_no_change_of_drift(before, after):
    assert Repeats(before, [after]).drift_change == 0


def test_the_spread_of_the_residual_drift_and_a_structure_that_cannot_stand():
    repeats = Repeats(trial(), [trial(residual=0.003), trial(residual=0.0005)], unstable(0.005))
    assert repeats.with_p_delta.governing == (math.inf, None, False)
    described = repeats.described()
    assert described["residual_drift_spread_rad"] == [0.0005, 0.003]
    last = described["further_runs"][-1]
    assert (last["p_delta"], last["largest_ratio"], last["collapsed"], last["converged"]) == (True, None, True, True)
