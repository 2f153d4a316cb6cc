"""Every case and spring of the reference files of frames. The checks in them are tested with the rules."""

import numpy as np
import pytest

from calc.dynamics.kernels.hinges_joints import commit_spring, try_spring
from calc.dynamics.kernels.tables import SLIP, WEDGE, Spring, table
from calc.dynamics.models import Clock
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import BRACED_REFERENCE, REFERENCE, record
from tests.support.models import load_frame


def computed(frame, structure, response, quantity):
    group, _, name = quantity.partition(".")
    if group == "beam_joint":
        return [getattr(peaks, name) for peaks in response.beam_joint]
    if name:
        return getattr(getattr(response, group), name)
    if quantity == "residual_roof_mm":
        return response.residual_drift_mm.sum()
    if quantity == "first_period_s":
        return structure.periods_s[0]
    if quantity == "mid_span_moment_knm":
        return response.mid_span_moment_knm.max(axis=1)
    if quantity.startswith("brace_"):
        name = quantity.removeprefix("brace_")
        return [max(getattr(leg, name) for brace in storey for leg in brace) for storey in response.braces]
    if quantity.startswith("column_"):
        loaded = getattr(response.columns, quantity.removeprefix("column_"))
        loaded = loaded + gravity_kn(frame) * (1 if "compression" in quantity else -1)
        return loaded.max(axis=1, initial=0)
    return getattr(structure if hasattr(structure, quantity) else response, quantity)


def gravity_kn(frame):
    """The reference's column forces include it."""
    shares = np.convolve(frame["bays_mm"], [0.5, 0.5]) / sum(frame["bays_mm"])
    loads = [storey.get("gravity_kn", 0) for storey in frame["storeys"]]
    return np.cumsum([load if isinstance(load, list) else load * shares for load in loads[::-1]], axis=0)[::-1]


@pytest.mark.parametrize(
    ("frame", "case"),
    [
        pytest.param(file["frames"][case["frame"]], case, id=case["name"])
        for file in (REFERENCE, BRACED_REFERENCE)
        for case in file["cases"]
    ],
)
def test_case(frame, case):
    structure, response = assemble(load_frame(frame)), None
    if "record" in case:
        response = shake(structure, record(case["record"]).scaled(case["scale"]), Clock(0.005, 20))
        assert response.ending is Ending.COMPLETED
        assert response.energy_balance_error < 1e-8
    for expected in (each for each in case["expect"] if not each["quantity"].startswith("building.")):
        np.testing.assert_allclose(
            computed(frame, structure, response, expected["quantity"]),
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
