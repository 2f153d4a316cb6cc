"""The values of a model that its doubts examine, worked by hand."""

import math

import pytest

from rules.building import doubts, listings
from rules.registry import kinds
from services.job_types.analysis.plan import plan
from tests.services.job_types.test_assessment import without
from tests.support.analyses import frame

SPRING = {"law": "elastic", "stiffness_kn_per_mm": 40}


def test_springs_and_dashpots_are_scaled_by_a_first_mode_that_is_a_straight_line():
    lower = {"height_mm": 4000, "mass_t": 100, "spring": SPRING}
    upper = {"height_mm": 3000, "mass_t": 50, "spring": SPRING, "braces": [{"damping_kn_s_per_mm": 2}]}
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


@pytest.mark.parametrize(("angle_deg", "scale_mm"), [(60, 4000 / math.sin(math.radians(60))), (20, 8000)])
def test_a_stated_core_is_compared_with_its_brace_up_to_twice_the_storey_height(angle_deg, scale_mm):
    brace = {"stiffness_kn_per_mm": 40, "yield_force_kn": 300, "law": "brb", "core_length_mm": 2000}
    storey = {"height_mm": 4000, "mass_t": 100, "spring": SPRING, "braces": [brace | {"angle_deg": angle_deg}]}
    planned = plan({"shear_model": {"storeys": [storey]}, "motions": [{"record": "any"}]})

    def scales(defaults):
        entries = listings.of_braces(planned.model, planned.diagonals_mm, planned.members, defaults)
        return [value for term, _, value in entries if term is doubts.brace_scale]

    assert scales([]) == pytest.approx([scale_mm])
    assert scales(["shear_model.storeys[0].braces[0].core_length_mm"]) == []


@pytest.mark.parametrize("kind", ["timber_brb", "mortar_brb", "steel_brb", "viscous_brb", "rubber_damper"])
def test_the_length_of_a_member_counts_only_if_its_buckling_is_checked(kind):
    member = kinds()[kind].example
    if "frame" in member:  # its own bay is not this one
        member = without(member, "frame", "loading", "aisc", "limits")
    storey = {
        "height_mm": 4000,
        "mass_t": 100,
        "spring": SPRING,
        "braces": [{"member": member["mark"], "angle_deg": 30}],
    }
    planned = plan({"shear_model": {"storeys": [storey]}, "members": [member], "motions": [{"record": "any"}]})
    listed = listings.listings(listings.of_braces(planned.model, planned.diagonals_mm, planned.members, []))
    assert (doubts.brace_length in listed) == (kind in ("timber_brb", "mortar_brb", "steel_brb"))


@pytest.mark.parametrize("left_out", ["tension_overstrength", "compression_factor", None])
def test_either_default_of_a_brace_that_hardened_is_listed(left_out):
    model = frame(1)
    model["storeys"] = [model["storeys"][0] | {"braces": [{"bay": 1, "stiffness_kn_per_mm": 40, "yield_force_kn": 90}]}]
    planned, path = plan({"frame": model, "motions": [{"record": "any"}]}), "frame.storeys[0].braces[0]"
    [(_, place, is_default)] = listings.of_overstrength(
        planned.elements, [path], planned.members, [f"{path}.{left_out}"]
    )
    assert (place, is_default) == (path, bool(left_out))


@pytest.mark.parametrize(("stated", "listed"), [({}, False), ({"keeps_its_sign": True}, True)])
def test_a_motion_that_keeps_its_sign_is_listed(stated, listed):
    ground = {"computed_pgv_cm_per_s": 50, "pgv_cm_per_s": 50, "duration_s": 30, "dt_s": 0.01, "vertical": False}
    assert (doubts.keeps_its_sign, "motions[0]", listed) in listings.of_motions([ground | stated])
