"""The `brb` law under imposed histories."""

from dataclasses import replace

import numpy as np
import pytest

from calc.brb import adjusted_strengths
from calc.dynamics.imposed_history import depends_on_rate, drive
from calc.dynamics.laws import Brb
from tests.support.frames import BRACED_REFERENCE

LAW = Brb(stiffness_kn_per_mm=200, yield_force_kn=1000, core_length_mm=3000)
PATHS = pytest.mark.parametrize("case", BRACED_REFERENCE["braces"], ids=lambda case: case["name"])


def forces(case, steps_per_leg=1):
    law = Brb(**{name: value for name, value in case["brace"].items() if name != "law"})
    corners = [0, *case["elongation_mm"]]
    path = np.interp(np.arange((len(corners) - 1) * steps_per_leg + 1) / steps_per_leg, range(len(corners)), corners)
    return drive(law, path, None)[steps_per_leg::steps_per_leg]


@PATHS
def test_reference_path(case):
    computed = forces(case)
    assert computed == pytest.approx(case["force_kn"], abs=case["abs_tol"])
    for peak, published in zip((computed.max(), computed.min()), case.get("published_peaks_kn", ()), strict=False):
        assert published is None or peak == pytest.approx(published, rel=case["published_rel_tol"])


@PATHS
@pytest.mark.parametrize("steps_per_leg", [7, 500])
def test_the_size_of_a_step_does_not_matter(case, steps_per_leg):
    assert forces(case, steps_per_leg) == pytest.approx(forces(case), rel=1e-10)


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("reversal", [0, 1e-9, 0.5, 7])
def test_the_force_returns_after_a_small_reversal(sense, reversal):
    interrupted = drive(LAW, sense * np.array([30, 30 - reversal, 30, 40]), None)
    assert interrupted[2:] == pytest.approx(drive(LAW, sense * np.array([30.0, 40]), None), rel=1e-12)


@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize("amplitude", [45, 90, 120])
def test_steady_cycles_reach_the_adjusted_strengths(share, amplitude):
    steady = drive(replace(LAW, isotropic_share=share), np.tile([amplitude, -amplitude], 100), None)[-2:]
    assert np.abs(steady) == pytest.approx(adjusted_strengths(amplitude, 200, 1000, 3000, 1.5, 1.15, 0.03, share))


def test_the_adjusted_strengths_start_elastic_and_reach_the_overstrengths_at_the_reference_strain():
    tension, compression = adjusted_strengths(np.array([2.0, 90]), 200, 1000, 3000, 1.5, 1.15, 0.03, 0.5)
    assert (tension, compression) == (pytest.approx([400, 1500]), pytest.approx([400, 1725]))


def test_a_short_core_reaches_its_overstrengths_at_four_times_the_yield_elongation():
    assert adjusted_strengths(20, 200, 1000, 100, 1.5, 1.15, 0.03, 0.5) == pytest.approx((1500, 1725))


def test_a_dashpot_adds_its_force_and_needs_a_time_step():
    damped, path = replace(LAW, damping_kn_s_per_mm=2), np.array([3.0, 10, -5])
    assert (depends_on_rate(LAW), depends_on_rate(damped)) == (False, True)
    assert drive(damped, path, 0.5) - drive(LAW, path, None) == pytest.approx([12, 28, -60])
