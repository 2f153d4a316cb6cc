"""Seeded frames under strong noise. KENTEI_TEST_FRAMES sets how many."""

import os

import numpy as np
import pytest

from calc.dynamics.models import Clock
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import noise, random_frame


def results(response):
    joints = [peaks for peaks in (response.base, response.column_head_joint, *response.beam_joint) if peaks]
    return {
        "drift": response.histories.drift_rad,
        "shear": response.histories.shear_kn,
        "acceleration": response.histories.absolute_acceleration_m_per_s2,
        "peak drift": response.peak_drift_rad,
        # An elastic storey gives all its energy back, so the work at its peak sets the scale.
        "energy": [response.storey_energy_knm, response.peak_shear_kn * response.peak_drift_rad],
        "joints": np.array(joints),
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("KENTEI_TEST_FRAMES", "60"))))
def test_it_completes_or_collapses_in_balance_and_linear_steps_change_nothing(seed):
    structure, motion = assemble(random_frame(seed)), noise(seed, 2 + seed % 11)
    clock = Clock([0.002, 0.005, 0.02][seed % 3], 2)
    fast, general = shake(structure, motion, clock), shake(structure, motion, clock, linear_steps=False)
    assert general.ending in (Ending.COMPLETED, Ending.COLLAPSED)
    assert (fast.ending, fast.ended_at_s) == (general.ending, general.ended_at_s)
    assert max(fast.energy_balance_error, general.energy_balance_error) < 1e-6
    for name, values in results(general).items():
        np.testing.assert_allclose(results(fast)[name], values, atol=1e-6 * np.abs(values).max(initial=0), err_msg=name)
