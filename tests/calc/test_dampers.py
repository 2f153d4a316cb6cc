"""The damper equations against exact integrals and tabulated factors."""

from decimal import Decimal, localcontext
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

from calc import dampers as eq


@pytest.mark.parametrize("a", [1e-8, 1e-3, 0.5, 1, 1.01, 20, 1e4, 1e12, 1e30])
def test_loop_area_is_exact_for_a_hyperbola(a):
    with localcontext(prec=80):
        x = Decimal(a)
        exact = float(8 * (x - (1 + x).ln()) - 4 * x * x / (1 + x))
    assert eq.loop_area(a, 1, 0, 1, 1) == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("R", [0.5, 0.6, 0.8, 1.5, 3, 10, 30])
@pytest.mark.parametrize("a", [0.9, 1, 1.1, 3, 20, 100, 1e3, 1e5])
def test_loop_area_agrees_with_adaptive_integration(a, R):
    def above_chord(x):
        return eq.menegotto_pinto(x, 4, 0, 1, R) - x / a * eq.menegotto_pinto(a, 4, 0, 1, R)

    edges = [0, *(2.0**n for n in range(-3, 20) if 2.0**n < a), a]
    exact = 8 * sum(quad(above_chord, *span, epsabs=1e-14, epsrel=1e-11)[0] for span in pairwise(edges))
    assert eq.loop_area(a, 4, 0, 1, R) == pytest.approx(exact, rel=1e-9, abs=0)


def test_loop_area_broadcasts_and_passes_nan_on():
    areas = eq.loop_area(np.array([[2.0], [np.nan]]), 4, 1, 1, np.array([1.0, 2.0, 3.0]))
    assert areas[0, 1] == eq.loop_area(2, 4, 1, 1, 2)
    assert np.isnan(areas[1]).all()


@pytest.mark.parametrize(("theta", "static", "rate"), [(0, 1.4, 4.164), (20, 1, 1), (40, 0.6, 0.1736)])
def test_temperature_factors(theta, static, rate):
    assert (eq.static_shift(theta), eq.temperature_shift(theta)) == pytest.approx((static, rate), rel=5e-4)


def test_amplitude_factors():
    assert eq.amplitude_shift(np.array([0, 0.5, 2, 3]), 1) == pytest.approx([16.89, 3.631, 0.1298, 0.02773], rel=5e-4)


def test_filler_modulus_is_finite_at_rest_and_never_negative():
    rest, floor, last, clipped = eq.filler_modulus(np.array([0, 0.01, 3850, 3870]), 1.47e-3, 1.78e-4)
    assert rest == floor > last > clipped == 0
