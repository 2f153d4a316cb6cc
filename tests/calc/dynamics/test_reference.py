"""Every case and spring of the reference file."""

import numpy as np
import pytest

from calc.dynamics.kernels.hinges_joints import commit_spring, try_spring
from calc.dynamics.kernels.tables import SLIP, WEDGE, Spring, table
from calc.dynamics.models import Clock
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import REFERENCE, record
from tests.support.models import load_frame


def computed(structure, response, quantity):
    group, _, name = quantity.partition(".")
    if group == "beam_joint":
        return [getattr(peaks, name) for peaks in response.beam_joint]
    if name:
        return getattr(getattr(response, group), name)
    if quantity == "residual_roof_mm":
        return response.residual_drift_mm.sum()
    if quantity == "first_period_s":
        return structure.periods_s[0]
    return structure.periods_s if quantity == "periods_s" else getattr(response, quantity)


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: case["name"])
def test_case(case):
    structure, response = assemble(load_frame(REFERENCE["frames"][case["frame"]])), None
    if "record" in case:
        response = shake(structure, record(case["record"]).scaled(case["scale"]), Clock(0.005, 20))
        assert response.ending is Ending.COMPLETED
        assert response.energy_balance_error < 1e-8
    for expected in case["expect"]:
        np.testing.assert_allclose(
            computed(structure, response, expected["quantity"]),
            expected["value"],
            rtol=expected.get("rel_tol", 0),
            atol=expected.get("abs_tol", 0),
            err_msg=expected["quantity"],
        )


@pytest.mark.parametrize("steps_per_leg", [1, 5, 500])
@pytest.mark.parametrize("case", REFERENCE["springs"], ids=lambda case: case["type"])
def test_spring_at_any_step_size(case, steps_per_leg):
    stiffness, kind = case["stiffness_knm_per_rad"], {"slip": SLIP, "wedge": WEDGE}[case["type"]]
    spring = table(Spring, [{"kind": kind, "strength": case["strength_knm"], "flexibility": 1 / stiffness}])[0]
    moments = []
    for start, end in zip([0, *case["rotation_rad"]], case["rotation_rad"], strict=False):
        for rotation in np.linspace(start, end, steps_per_leg + 1)[1:]:
            spring.moment = stiffness * (rotation - try_spring(spring, stiffness * rotation, stiffness))
            commit_spring(spring)
        moments.append(spring.moment)
    assert moments == pytest.approx(case["moment_knm"], abs=case["abs_tol"])
    assert spring.cumulative_rotation == pytest.approx(case["cumulative_rotation_rad"], abs=case["abs_tol"])
