"""The value about which a history settles."""

import numpy as np
import pytest

from calc.residual import has_settled, settled_value


def test_the_second_half_of_the_free_vibration_is_averaged_under_its_window():
    history = np.array([9.0, 9, 9, 9, 1, 2, 6])  # sin² gives the last three the weights 1/4, 1 and 1/4
    assert settled_value(history, 0.1, 0.6) == pytest.approx((1 / 4 + 2 + 6 / 4) / 1.5)


def test_nothing_before_the_second_half_counts():
    assert settled_value(np.repeat([9.0, 2.0], 20), 0.1, 4) == pytest.approx(2)
    assert settled_value(np.repeat([9.0, 2.0], [21, 19]), 0.1, 4) > 2.001


@pytest.mark.parametrize(
    ("samples", "free_vibration_s", "value"), [(39, 4, 3), (38, 4, None), (5, 0.2, 3), (5, 0.05, None)]
)
def test_the_free_vibration_must_fit_in_the_history_and_hold_a_step(samples, free_vibration_s, value):
    assert settled_value(np.full(samples, 3.0), 0.1, free_vibration_s) == pytest.approx(value)


@pytest.mark.parametrize("damping", [0, 0.02, 0.05, 0.2, 0.7])
def test_a_value_that_has_settled_is_near_the_true_one_and_ten_periods_are_enough(damping):
    for samples in range(1500, 1600, 3):  # so that the history ends at each phase of its period of 1 s
        time_s = 0.01 * np.arange(samples)
        history = 1 + np.exp(-2 * np.pi * damping * time_s) * np.cos(2 * np.pi * time_s)
        for free_vibration_s in (0.02, 0.3, 1, 2, 3, 3.5, 4, 5, 10):
            value = settled_value(history, 0.01, free_vibration_s)
            if has_settled(history, 0.01, free_vibration_s, value):
                assert value == pytest.approx(1, abs=0.1)
            else:
                assert free_vibration_s < 10
