"""The value about which a history settles."""

import numpy as np
import pytest

from calc.residual import settled_value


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
