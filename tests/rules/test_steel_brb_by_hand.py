"""A steel-tube brace in which no two sizes or strengths are equal, against values worked apart from the rules."""

import math

import pytest

from calc.restrained_brace import column_curve
from calc.steel_brb import square_yield_rotation
from rules.members import check_members, member_faults
from rules.steel_brb import KIND
from rules.waivers import Waiver, Waivers
from tests.reference.cases import check_of, warning_ids
from tests.rules.generators import changed
from tests.rules.test_steel_brb import BRACE, GAP, GUSSET, checked
from tests.services.job_types.test_comparison import check, relaxed
from tests.services.job_types.test_cyclic_test import behaviour_of
from tests.services.job_types.test_steel_brace import YIELD_MM, observed

UNEVEN = {
    "core.thickness_mm": 22, "core.clearance_thickness_mm": 1.5, "restrainer.thickness_mm": 6,
    "restrainer.yield_strength_mpa": 295, "neck.depth_mm": 160, "neck.thickness_mm": 19, "neck.yield_strength_mpa": 325,
    "ends.insert_length_mm": 330, GUSSET: 2500, "loading.out_of_plane_drift_rad": 0.02,
}  # fmt: skip
VARIANTS = {
    "wide neck": {},
    "deep neck": {"neck.width_mm": 160, "neck.depth_mm": 190, "core.clearance_thickness_mm": 1, GAP: 1.5},
    "round tube": {"restrainer.shape": "round", "restrainer.width_mm": 267.4, "restrainer.thickness_mm": 6.6},
    "stiff gusset": {"restrainer.second_moment_mm4": 2e7, GUSSET: 20_000},
    "slender tube": {"restrainer.second_moment_mm4": 3e6},
}
WORKED = {  # a column for each variant; the last three rows are the capacities of rules
    "neck_yield_force_kn": (2043.92, 2043.92, 2043.92, 2043.92, 2043.92),
    "neck_moment_out_of_plane_knm": (44.1681, 56.1131, 44.1681, 44.1681, 44.1681),
    "neck_moment_in_plane_knm": (56.1131, 44.1681, 56.1131, 56.1131, 56.1131),
    "neck_moment_knm": (44.1681, 44.1681, 44.1681, 44.1681, 44.1681),
    "connection_second_moment_mm4": (6.58307e6, 6.58307e6, 6.58307e6, 6.58307e6, 6.58307e6),
    "end_stiffness_by_width_knm_per_rad": (86354.1, 26917.5, 8566.19, 86354.1, 86354.1),
    "end_stiffness_by_depth_knm_per_rad": (26917.5, 86354.1, 5368.77, 26917.5, 26917.5),
    "restrainer_end_stiffness_knm_per_rad": (26917.5, 26917.5, 5368.77, 26917.5, 26917.5),
    "restrainer_end_moment_knm": (23.495, 23.495, 126.221, 23.495, 23.495),
    "restrainer_euler_load_kn": (6998.06, 6998.06, 5537.2, 2407.22, 361.083),
    "elastic_buckling_load_kn": (4942.16, 4942.16, 3989.06, 3521.59, 946.457),
    "continuous_buckling_load_kn": (5122.23, 5122.23, 4504.96, 3521.81, 950.858),
    "imperfection_mm": (14.1, 14.1, 14.1, 14.1, 14.1),
    "initial_moment_knm": (23.1307, 23.1307, 23.1307, 185.046, 23.1307),
    "hinged_elastic_load_kn": (1141.62, 1141.62, 1141.62, 2397.51, 1141.62),
    "hinged_buckling_load_kn": (1141.62, 1141.62, 1141.62, 1625.73, 946.457),
    "restrainer_buckling": (5122.23, 5122.23, 4504.96, 2407.22, 361.083),
    "global_stability": (1161.39, 1161.39, 1916.73, 1625.73, 946.457),
    "gusset_hinging": (965.826, 965.826, 1598.22, 0, 529.209),
}


@pytest.mark.parametrize(("column", "variant"), list(enumerate(VARIANTS)))
def test_the_stability_of_an_uneven_brace(column, variant):
    result = checked(UNEVEN | VARIANTS[variant])
    found = result["quantities"] | {each["rule"].partition(".")[2]: each["capacity"] for each in result["checks"]}
    expected = {name: values[column] for name, values in WORKED.items()}
    assert {name: found[name] for name in WORKED} == pytest.approx(expected, rel=1e-5)
    assert ("end_final_rotation_by_width_rad" in found) == (variant != "round tube")


def test_the_bulging_of_an_uneven_brace():
    result = checked(UNEVEN | {GAP: 2})
    force, strain, r = 1252.35, 0.02 * 4000 * math.cos(math.radians(42)) / 3200, math.sqrt(235 / 250)
    weak, strong = (check_of(result, f"steel_brb.bulging_{axis}_axis") for axis in ("weak", "strong"))
    assert [weak["demand"], strong["demand"]] == pytest.approx(
        [4 * force * (3 + 11 * strain) / (9 * 22 * r), 4 * force * (4 + 60 * strain) / (6 * 120 * r)]
    )
    assert [weak["capacity"], strong["capacity"]] == pytest.approx(
        [2 * 6**2 * 0.295 / math.sqrt(1 - width / 250) for width in (120, 22)]
    )


@pytest.mark.parametrize(
    ("changes", "drift"),
    [
        ({}, 0.02),
        ({"aisc.design_drift_rad": 0.011}, 0.022),
        ({"aisc.design_drift_rad": 0.011, "loading.drift_rad": 0.023}, 0.023),
        ({"aisc.design_drift_rad": 0.011, "loading": None}, 0.022),
        ({"aisc": None}, 0.012),
    ],
)
def test_the_largest_drift_strains_the_core_and_pushes_the_wall(changes, drift):
    result = checked(changes)
    strain = drift * 4000 * math.cos(math.radians(42)) / 3200
    assert check_of(result, "steel_brb.core_strain")["demand"] == pytest.approx(strain)
    push = 4 * 1423.125 * (1 + 12.5 * strain) / (9 * 25 * math.sqrt(235 / 250))
    assert check_of(result, "steel_brb.bulging_weak_axis")["demand"] == pytest.approx(push)


def test_a_neck_that_is_not_inserted_is_a_hinge_with_no_slack():
    found = checked({"ends.insert_length_mm": 0})["quantities"]
    assert (found["restrainer_end_moment_knm"], found["slack_rotation_rad"]) == (0, 0)
    assert found["imperfection_mm"] == pytest.approx(2 + 1 + 0.0005 * 5200)
    assert "end_final_rotation_by_width_rad" not in found


def test_a_neck_beyond_its_yield_force_has_no_moment():
    assert checked({"neck.yield_strength_mpa": 150})["quantities"]["neck_moment_knm"] == 0  # it yields at 1,331 kN


@pytest.mark.parametrize(("width", "offsets"), [(231, [7.08, 10.76]), (231.99, [0, 1.08])])
def test_a_neck_is_not_held_if_the_round_wall_yields_before_it_is_touched(width, offsets):
    found = checked({"restrainer.shape": "round", "neck.width_mm": width})["quantities"]
    assert [found[f"end_{name}_offset_by_width_mm"] for name in ("final", "first")] == pytest.approx(offsets, abs=0.02)
    assert found["restrainer_end_moment_knm"] == found["restrainer_end_stiffness_knm_per_rad"] == 0


def test_the_end_of_a_square_tube_does_not_yield_after_it_has_reached_its_strength():
    assert square_yield_rotation(1e-6, 245, 205_000, 250, 9, 190, 380) == 1e-6


@pytest.mark.parametrize(("elastic", "load"), [(580, 580), (620, 1000 * (1 - 240 / 620))])
def test_the_column_curve_leaves_the_elastic_load_at_six_tenths_of_yield(elastic, load):
    assert column_curve(elastic, 1000) == pytest.approx(load)


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"neck.depth_mm": 100, "restrainer.width_mm": 208}, "restrainer.width_mm"),
        ({"neck.depth_mm": 28, "neck.thickness_mm": 28}, "neck.depth_mm"),
    ],
)
def test_the_limits_of_an_uneven_neck(changes, path):
    assert [fault.path for _, fault in member_faults([changed(BRACE, changes)])] == [path]


def test_the_mass_of_a_round_tube():
    volume = 3000 * 3200 + 25 * 355 * 2000 + math.pi / 4 * (250**2 - 232**2) * 4100
    assert checked({"restrainer.shape": "round"})["quantities"]["steel_mass_kg"] == pytest.approx(7.85e-6 * volume)


FAILS_EVERYTHING = {
    "tests.strain_hardening": 3.5, "tests.core_strain": 0.01, "tests.cumulative_ductility": 150,
    "loading.cycles": 200, "aisc.required_strength_kn": 700, "restrainer.second_moment_mm4": 3e7,
}  # fmt: skip
CHECKED = [rule.id for rule in KIND.rules if rule.id != "steel_brb.plausible_inputs"]


@pytest.mark.parametrize("rule", CHECKED)
def test_each_rule_alone_fails_the_brace(rule):
    others = Waivers([Waiver(other, "Tested", None) for other in CHECKED if other != rule])
    [result] = check_members([changed(BRACE, FAILS_EVERYTHING)], others)
    assert (result["verdict"], result["governing"]) == ("fail", rule)


def test_a_strain_within_the_tested_range_does_not_govern():
    result = checked({"tests.core_strain": 0.0186})
    assert result["ratio"] < check_of(result, "steel_brb.core_strain")["ratio"] < 1


def test_without_aisc_its_two_rules_do_not_apply():
    result = checked({"aisc": None})
    verdicts = {check_of(result, f"steel_brb.{name}")["verdict"] for name in ("core_strength", "cumulative_ductility")}
    assert (result["verdict"], verdicts) == ("pass", {"not_applicable"})


@pytest.mark.parametrize(("strain", "warned"), [(0.0149, False), (0.0151, True)])
def test_a_low_overstrength_is_warned_of_above_a_strain_of_one_and_a_half_per_cent(strain, warned):
    changes = {"tests.compression_factor": 1.13, "tests.core_strain": strain, "loading": None, "aisc": None}
    assert ("steel_brb.low_overstrength" in warning_ids(checked(changes))) == warned


@pytest.mark.parametrize(
    ("path", "sound", "doubted"),
    [
        ("ends.insert_length_mm", 5.1, 4.9),
        (GUSSET, 32.1, 32),  # 1e-5 × 205,000 MPa × (250 mm)³
        ("ends.crookedness", 1.01e-5, 0.99e-5),
        ("frame.storey_height_mm", 1745, 1735),  # the diagonal is half of the brace at 1,740 mm
    ],
)
def test_a_value_that_is_too_small_is_doubted(path, sound, doubted):
    results = (checked({path: value}) for value in (sound, doubted))
    listed = [any(each["rule"] == "steel_brb.plausible_inputs" for each in result["checks"]) for result in results]
    assert listed == [False, True]


def test_the_law_and_the_displacement_at_a_strain():
    brace, necks_mm_per_kn = behaviour_of(BRACE), 2000 / (205 * 25 * 355)
    law = brace.law(0)
    assert law.stiffness_kn_per_mm == pytest.approx(1 / (3200 / (205 * 3000) + necks_mm_per_kn))
    assert (law.yield_force_kn, law.isotropic_share) == (750, 0.5)
    assert brace.displacement_mm(0.001) == pytest.approx(3.2 + 615 * necks_mm_per_kn)
    assert brace.displacement_mm(0.01) == pytest.approx(32 + 750 * necks_mm_per_kn)


def test_the_peak_strain_may_be_in_compression():
    assert observed(BRACE, [10, -40], [0, 0])["core_strain"] == pytest.approx(40 / 3200)


def test_a_rest_adds_no_ductility_and_takes_none_away():
    moving, resting = (observed(BRACE, each, [0] * len(each)) for each in ([1, -1], [0, 1, 1, -1, -1]))
    assert resting["cumulative_ductility"] == moving["cumulative_ductility"] == pytest.approx(3 / YIELD_MM)


def test_it_must_fit_in_its_diagonal():
    assert [fault.path for fault in behaviour_of(BRACE).misfits(4000, 42, 5100)] == ["length_mm"]


@pytest.mark.parametrize(("path", "value"), [("aisc.design_drift_rad", 0.007), ("tests.fatigue_exponent", 0.6)])
def test_a_comparison_lists_a_smaller_design_drift_and_another_fatigue_curve(path, value):
    assert relaxed(check(BRACE), check(changed(BRACE, {path: value}))) == [path]
