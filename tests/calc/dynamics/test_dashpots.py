"""The forces and slopes that dashpots give the solver, in kN, m and s, run as plain Python."""

import numpy as np
import pytest

from calc.dynamics.kernels.force_laws.dashpot import try_dashpot
from calc.dynamics.kernels.force_laws.in_structure import try_law
from calc.dynamics.kernels.force_laws.row import LawRow
from calc.dynamics.kernels.tables import table
from calc.dynamics.law_parameters import law_parameters
from calc.dynamics.laws import Bilinear

STEP_S = 0.01
UNIT = 0.02 * STEP_S  # the increment that strains 20 mm of rubber at a rate of 1


def rubber(**columns):
    dashpot = {"unit_rate": 0.02, "unit_rate_force": 600, "rate_exponent": 0.3, "creep_rate": 0.001}
    return table(LawRow, [dashpot | {"time_step": STEP_S, "shift": 1} | columns])[0]


def force_at(rate):
    """A power of the rate, and a straight line below the creep rate."""
    return 600 * rate * max(abs(rate), 0.001) ** -0.7


@pytest.mark.parametrize("rate", [2, -0.002, 0.0005])
def test_the_rubber_is_linear_only_below_its_creep_rate(rate):
    assert try_dashpot(rubber(), rate * UNIT)[0] == pytest.approx(force_at(rate))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("rate", [0.1, 3, -2.3, -2.4, -5])
def test_after_a_surprise_the_slope_leads_to_the_point_with_the_expected_force(rate, sign):
    row = rubber(increment=sign * UNIT, viscous_force=sign * 600, viscous_slope=180 / UNIT)
    expected = sign * (600 + 180 * (rate - 1))
    force, slope = try_dashpot(row, sign * rate * UNIT)
    assert force_at(sign * rate + (expected - force) / slope / UNIT) == pytest.approx(expected)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("rate", "flexibility"), [(1.1, 0), (3, 1e-5)])
def test_without_a_surprise_or_on_a_support_the_slope_is_the_tangent(rate, flexibility, sign):
    last = {"increment": sign * UNIT, "viscous_force": sign * 600, "viscous_slope": 180 / UNIT}
    _, slope = try_dashpot(rubber(support_flexibility=flexibility, **last), sign * rate * UNIT)
    assert slope == pytest.approx(180 * rate**-0.7 / UNIT)


def test_a_step_starts_on_the_secant_of_the_last():
    assert try_dashpot(rubber(last_increment=-UNIT, last_viscous_force=-600), 0.0) == (0, pytest.approx(600 / UNIT))


@pytest.mark.parametrize(
    ("support_kn_per_mm", "force", "slope"),
    [
        pytest.param(np.inf, 100 + 2000 * 0.3, 1e5 + 2 * 2000 / STEP_S, id="alone it takes Newmark's rate"),
        pytest.param(300, 150, 1.5e5, id="it adds 200 kN/mm to the spring, in series with the support"),
    ],
)
def test_a_linear_dashpot_resists_and_stiffens(support_kn_per_mm, force, slope):
    law = Bilinear(stiffness_kn_per_mm=100, damping_kn_s_per_mm=2)
    row = table(LawRow, [law_parameters(law, support_kn_per_mm)])[0]
    assert try_law(row, np.zeros((2, 2)), 0.001, 0.001, 0.3, STEP_S) == pytest.approx((force, slope))
