"""The values of a model that its doubts examine, worked by hand."""

import math

import pytest

from rules.building import doubts, listings
from services.job_types.analysis.plan import plan
from tests.support.analyses import frame


def test_springs_and_dashpots_are_scaled_by_a_first_mode_that_is_a_straight_line():
    spring = {"law": "elastic", "stiffness_kn_per_mm": 40}
    lower = {"height_mm": 4000, "mass_t": 100, "spring": spring}
    upper = {"height_mm": 3000, "mass_t": 50, "spring": spring, "braces": [{"damping_kn_s_per_mm": 2}]}
    planned = plan({"shear_model": {"storeys": [lower, upper]}, "motions": [{"record": "any"}]})
    listed = listings.listings(listings.of_elements(planned.model, planned.elements, 0.5))
    masses = [(100 * 4 + 50 * 7) / height_m / 1e3 for height_m in (4, 3)]
    frequency = 2 * math.pi / (0.002 * 7)
    rigid = [value for path, value in listed[doubts.rigid_stiffness].items() if path.endswith("spring")]
    assert rigid == pytest.approx([mass * frequency**2 for mass in masses])
    assert list(listed[doubts.dashpot_damping].values()) == pytest.approx([2 / (2 * masses[1] * 2 * math.pi / 0.5)])


@pytest.mark.parametrize(("gravity_kn", "like_mass"), [(30.149, True), (30.151, False)])
def test_the_figures_of_a_frame(gravity_kn, like_mass):
    model = frame(rayleigh={"modes": [1, 2]}, damping_ratio=0.04)
    model["storeys"] = [storey | {"gravity_kn": gravity_kn} for storey in model["storeys"]]
    figures = {"period_over_height_s_per_m": 0.03, "yield_base_shear_ratio": 0.4, "first_mode_damping_ratio": 0.05}
    planned = plan({"frame": model, "motions": [{"record": "any"}]})
    entries = listings.of_model("frame", planned.model, figures | {"total_weight_kn": 600}, 0.21)
    expected = {
        doubts.period: 0.21, doubts.period_per_metre: 0.03, doubts.base_shear: 0.4, doubts.damping_share: 1.25,
        doubts.rayleigh_share: 1.25, doubts.modulus: 205_000, doubts.height: 3500, doubts.strength: 300,
        doubts.area: 20_000, doubts.root_second_moment: 20_000, doubts.largest_modulus: math.sqrt(8e12),
        doubts.gravity_share: gravity_kn / 300, doubts.gravity_like_mass: like_mass,
    }  # fmt: skip
    assert {term: value for term, _, value in entries if term in expected} == pytest.approx(expected)
