"""The mortar brace's equations, against the paper's figures and their limiting cases."""

import numpy as np
import pytest

from calc import mortar_brb as eq
from calc.fatigue import fatigue_life


def test_fatigue_life_at_three_percent():
    assert fatigue_life(0.03) == pytest.approx(25.2, abs=0.05)


def test_strain_is_continuous_at_yield():
    Py, fe, Lp, strain_y = 4e5, 1e-6, 1000, 0.0013
    delta_y = strain_y * Lp + Py * fe
    deltas = delta_y * np.array([0.5, 1, 1 + 1e-9])
    assert eq.core_strain(deltas, delta_y, Py, fe, Lp, strain_y) == pytest.approx([strain_y / 2, strain_y, strain_y])


def test_a_uniform_core_is_a_plain_bar():
    lengths = np.array([100.0, 400.0])
    fe = eq.end_flexibility(lengths, 205000, 1600)
    assert eq.axial_stiffness(1000, 205000, 1600, fe) == pytest.approx(205000 * 1600 / eq.core_length(1000, lengths))
