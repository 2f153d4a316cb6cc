from dataclasses import replace

import numpy as np
import pytest

from calc.dynamics.imposed_history import depends_on_rate
from calc.dynamics.trace import Trace
from rules.registry import kinds

RUBBER, BRACE = (
    kind.behaviour(kind.batch_of(kind.example)).law(0) for kind in (kinds()["rubber_damper"], kinds()["viscous_brb"])
)


@pytest.mark.parametrize(
    ("modulus", "coefficient", "stress", "expected"),
    [(1, 1, 0, True), (0, 0, 1, True), (1, 0, 0, False), (0, 1, 0, False)],
)
def test_rubber_depends_on_rate_through_either_of_its_two_elements(modulus, coefficient, stress, expected):
    viscoelastic = replace(RUBBER.viscoelastic, modulus_mpa=modulus, fractional_coefficient=coefficient)
    viscous = replace(RUBBER.viscous, unit_rate_stress_mpa=stress)
    assert depends_on_rate(replace(RUBBER, viscoelastic=viscoelastic, viscous=viscous)) == expected


def test_a_filler_without_its_fractional_part_does_not_depend_on_rate():
    assert not depends_on_rate(replace(BRACE, viscous=None, filler=replace(BRACE.filler, fractional_coefficient=0)))


def test_a_trace_takes_its_peaks_from_either_side_and_its_work_from_rest():
    trace = Trace.of(np.array([1.0, -3]), np.array([100.0, -300]))
    assert (trace.peak_displacement_mm, trace.peak_force_kn, trace.work_knm) == (3, 300, 0.45)
