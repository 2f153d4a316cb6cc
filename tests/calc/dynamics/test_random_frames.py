"""Seeded frames under strong noise. KENTEI_TEST_FRAMES sets how many."""

import os

import numpy as np
import pytest

from calc.dynamics.models import Clock
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import noise, random_braced_frame, random_frame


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
        "columns": np.array(response.columns),
        "mid-spans": [response.mid_span_moment_knm, response.columns.moment_knm[:, 1:]],  # which set the scale
        "braces": np.array([leg for storey in response.braces for brace in storey for leg in brace]),
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("KENTEI_TEST_FRAMES", "60"))))
def test_it_completes_or_collapses_in_balance_and_linear_steps_change_nothing(seed):
    check_both_kinds_of_step(random_frame(seed), noise(seed, 2 + seed % 11), Clock([0.002, 0.005, 0.02][seed % 3], 2))


@pytest.mark.parametrize("first", range(0, 300, 30))
def test_so_do_frames_with_every_kind_of_bracing(first):
    for seed in range(first, first + 30):
        motion, clock = noise(seed, 2 + 3 * (seed % 11), seconds=3), Clock([0.005, 0.01, 0.02][seed % 3], 1)
        check_both_kinds_of_step(random_braced_frame(seed), motion, clock)


def check_both_kinds_of_step(frame, motion, clock):
    structure = assemble(frame)
    fast, general = shake(structure, motion, clock), shake(structure, motion, clock, linear_steps=False)
    assert general.ending in (Ending.COMPLETED, Ending.COLLAPSED)
    assert (fast.ending, fast.ended_at_s) == (general.ending, general.ended_at_s)
    assert max(fast.energy_balance_error, general.energy_balance_error) < 1e-6
    for name, values in results(general).items():
        np.testing.assert_allclose(results(fast)[name], values, atol=1e-6 * np.abs(values).max(initial=0), err_msg=name)
