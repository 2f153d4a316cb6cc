"""The timber brace beyond its reference cases: limits, defaults, warnings, and ways to a false pass."""

import json

import pytest

from rules.members import check_members, member_faults
from rules.timber_brb import KIND
from tests.reference.cases import check_of, member_named, warning_ids
from tests.rules.generators import changed

PINNED = {"ends.type": "pinned", "ends.gusset_moment_knm": None}
PLATES = {"reinforcing_plates.thickness_mm": 6, "reinforcing_plates.width_mm": 250}
STIFFNESS = "ends.gusset_stiffness_knm_per_rad"
FORCE = "loading.max_compression_kn"


def result_with(changes, member=KIND.example):
    member = changed(member, changes)
    assert member_faults([member]) == []
    [result] = check_members([member])
    json.dumps(result, allow_nan=False)
    return result


def faults_with(changes):
    return [fault for _, fault in member_faults([changed(KIND.example, changes)])]


def check(result, name):
    return check_of(result, f"timber_brb.{name}")


@pytest.mark.parametrize("specimen", ["Wa", "Wb"])
def test_specimens_that_split_fail_on_the_default_loading(specimen):
    result = result_with({"loading": None}, member_named("timber_brb", f"specimen {specimen}, test force"))
    assert (result["verdict"], check(result, "bolt_splitting")["verdict"]) == ("fail", "fail")


def test_a_pinned_brace_without_a_stiffness_is_incomplete():
    name = "pinned building brace without an out-of-plane stiffness, incomplete"
    result = result_with({}, member_named("timber_brb", name))
    assert result["verdict"] == "incomplete"
    assert check(result, "connection_buckling")["reason"] == f"needs {STIFFNESS}"
    assert check(result, "gusset_hinging")["verdict"] == "not_applicable"


@pytest.mark.parametrize(
    ("path", "valid", "invalid", "others"),
    [
        ("length_mm", 1800.01, 1800, {"restrainer.length_mm": 1500}),
        ("core.width_mm", 22, 21.99, {}),
        ("restrainer.length_mm", 4200, 4199.99, {}),
        ("restrainer.length_mm", 4999.99, 5000, {}),
        ("restrainer.width_mm", 220, 219.99, {}),
        ("bolts.gauge_mm", 138.01, 138, {}),
        ("bolts.washer_diameter_mm", 17.01, 17, {}),
        ("bolts.washer_diameter_mm", 125, 125.01, {}),
        ("bolts.washer_diameter_mm", 170, 170.01, {"bolts.pitch_mm": 200, "restrainer.width_mm": 400}),
        ("bolts.washer_hole_mm", 16, 15.99, {}),
        ("reinforcing_plates.width_mm", 300, 300.01, PLATES),
        ("reinforcing_plates.tensile_strength_mpa", 235, 234.99, PLATES),
        ("neck.depth_mm", 22.01, 22, {}),
        ("neck.depth_mm", 321.99, 322, {}),
        ("neck.depth_mm", 333.99, 334, PLATES),
        ("neck.width_mm", 120, 119.99, {}),
        ("neck.width_mm", 299.99, 300, {}),
        ("neck.rib_thickness_mm", 149.99, 150, {}),
        ("ends.lever_arm_mm", 500, 500.01, {}),
        (FORCE, 620.4, 620.39, {}),
        (FORCE, 541.2, 541.19, {"loading.max_strain": 0.001}),
        ("loading.max_strain", 0.0999, 0.1, {}),
        ("loading.overstrength", 1, 0.99, {}),
        ("limits.buckling_safety_factor", 1, 0.99, {}),
        ("limits.core_strain", 0.0999, 0.1, {}),
        ("core.clearance_in_plane_mm", 0, -0.01, {}),
        ("ends.gusset_moment_knm", 0, None, {}),
        (STIFFNESS, 1, None, {}),
        ("ends.gusset_moment_knm", None, 30, {"ends.type": "pinned"}),
    ],
)
def test_limit_at_and_past_its_boundary(path, valid, invalid, others):
    assert faults_with(others | {path: valid}) == []
    assert [fault.path for fault in faults_with(others | {path: invalid})] == [path]


def test_the_pitch_must_exceed_the_bolt():
    # No washer fits at such a pitch either, so that fault comes with it.
    assert [fault.path for fault in faults_with({"bolts.pitch_mm": 16.01})] == ["bolts.washer_diameter_mm"]
    assert "bolts.pitch_mm" in [fault.path for fault in faults_with({"bolts.pitch_mm": 16})]


@pytest.mark.parametrize("multiple", [1.001, 1, 0.9])
def test_a_restrainer_near_its_buckling_load_fails(multiple):
    euler_load = result_with({})["quantities"]["restrainer_euler_load_kn"]
    buckling = check(result_with({FORCE: euler_load / multiple}), "restrainer_buckling")
    assert (buckling["verdict"], buckling["ratio"]) == ("fail", pytest.approx(2 / multiple))


@pytest.mark.parametrize("multiple", [0.999, 1, 1.001, 10])
def test_a_restrainer_that_opens_faster_than_it_resists_fails(multiple):
    quantities = result_with({})["quantities"]
    critical = quantities["wavelength_out_of_plane_mm"] * quantities["restrainer_stiffness_kn_per_mm"] / 4
    result = result_with({FORCE: critical * multiple})
    checks = [check(result, name) for name in ("timber_bearing", "washer_bearing", "cross_grain_bending")]
    assert {c["verdict"] for c in checks} == {"fail"}
    if multiple != 1:  # there, rounding decides between a huge force and none
        assert {c["demand"] is None for c in checks} == {multiple > 1}
        assert ("timber_brb.restrainer_too_flexible" in warning_ids(result)) == (multiple > 1)


@pytest.mark.parametrize("multiple", [1, 1.001, 100])
@pytest.mark.parametrize(
    ("path", "capacity"), [("ends.initial_moment_knm", "restrainer_end_moment_knm"), (FORCE, "neck_yield_force_kn")]
)
def test_an_end_moment_pushed_through_zero_fails(path, capacity, multiple):
    result = result_with(PINNED | {path: result_with(PINNED)["quantities"][capacity] * multiple})
    stability = check(result, "global_stability")
    assert stability["verdict"] == "fail"
    assert 0 <= stability["capacity"] < 1e-9


def test_a_perfect_brace_without_an_end_moment_fails():
    perfect = {"core.clearance_in_plane_mm": 0, "ends.eccentricity_mm": 0, "ends.initial_angle_rad": 0}
    result = result_with(PINNED | perfect | {"ends.initial_moment_knm": 1000})
    assert (result["governing"], result["ratio"]) == ("timber_brb.global_stability", None)


def test_defaults_are_reported_and_equal_stating_them():
    result = result_with({})
    assert result["defaults"] == {
        "restrainer.composite": True, "bolts.tensile_strength_mpa": 400, "bolts.washer_hole_mm": 17,
        "neck.rib_thickness_mm": 22, "ends.lever_arm_mm": 175, "ends.eccentricity_mm": 2,
        "ends.initial_angle_rad": 0.0005, "loading.max_strain": 0.03, "loading.overstrength": 1.9,
        "limits.buckling_safety_factor": 2, "limits.core_strain": 0.03,
    }  # fmt: skip
    stated = result_with(result["defaults"])
    assert (stated["defaults"], stated["checks"]) == ({}, result["checks"])


def test_only_the_defaults_that_are_used_are_reported():
    defaults = result_with(PLATES | {FORCE: 1000, "neck.width_mm": None, "ends.initial_moment_knm": None})["defaults"]
    assert not {"ends.lever_arm_mm", "loading.overstrength"} & defaults.keys()
    assert defaults.items() >= {
        "reinforcing_plates.yield_strength_mpa": 235, "reinforcing_plates.tensile_strength_mpa": 400,
        "neck.width_mm": 120, "ends.initial_moment_knm": 0,
    }.items()  # fmt: skip


@pytest.mark.parametrize("specimen", ["WpL", "WaL", "WbL"])
def test_the_fully_published_specimens_are_within_the_tested_ranges(specimen):
    result = result_with({}, member_named("timber_brb", f"specimen {specimen}, test force"))
    assert [warning["field"] for warning in result["warnings"] if "field" in warning] == []


@pytest.mark.parametrize(("gauge", "outside"), [(88.9, True), (89, False), (97, False), (97.1, True)])
def test_an_untested_input_gets_a_notice(gauge, outside):
    result = result_with({"bolts.gauge_mm": gauge}, member_named("timber_brb", "specimen WaL, test force"))
    notice = {
        "id": "timber_brb.outside_tested_range",
        "field": "bolts.gauge_mm",
        "message": "bolts.gauge_mm is outside the tested range (89 to 97).",
        "value": gauge,
        "range": [89, 97],
    }
    assert (notice in result["warnings"]) == outside


def warns(name, changes):
    return f"timber_brb.{name}" in warning_ids(result_with(changes))


BARE_PIN = PINNED | {"restrainer.end_plates": False}


@pytest.mark.parametrize(
    ("name", "silent", "warned"),
    [
        ("pinned_ends", {}, PINNED),
        ("pinned_ends_unreinforced", PINNED, BARE_PIN),
        ("pinned_ends_unreinforced", BARE_PIN | PLATES, BARE_PIN),
        ("pinned_ends_unreinforced", {"restrainer.end_plates": False}, BARE_PIN),
        ("gusset_rules_untested", PINNED, {}),
        ("relies_on_end_moment", PINNED, {STIFFNESS: 10}),
        ("in_plane_clearance", {}, {"core.clearance_in_plane_mm": 1.01}),
        ("out_of_plane_clearance", {}, {"core.clearance_out_of_plane_mm": 0.01}),
        ("wide_bolt_pitch", {"bolts.pitch_mm": 187.5}, {"bolts.pitch_mm": 187.6}),
        ("relies_on_composite_action", {FORCE: 2000, "restrainer.composite": False}, {FORCE: 2000}),
        ("low_safety_factor", {}, {"limits.buckling_safety_factor": 1.99}),
        ("low_overstrength", {"loading.overstrength": 1.7}, {"loading.overstrength": 1.69}),
        ("low_overstrength", {FORCE: 700, "loading.max_strain": 0.01}, {FORCE: 700, "loading.max_strain": 0.0101}),
    ],
)
def test_warning_threshold(name, silent, warned):
    assert (warns(name, silent), warns(name, warned)) == (False, True)


@pytest.mark.parametrize("multiple", [0.999, 1.001])
def test_warnings_whose_threshold_is_computed(multiple):
    result = result_with({})
    hinged = result["quantities"]["hinged_buckling_load_kn"]
    loose = result_with({"restrainer.composite": False})["quantities"]["restrainer_euler_load_kn"]
    bearing = 8.1 * check(result, "washer_bearing")["ratio"]
    assert warns("relies_on_end_moment", {FORCE: hinged * multiple}) == (multiple > 1)
    factor = {FORCE: 650, "limits.buckling_safety_factor": loose / 650 * multiple}
    assert warns("relies_on_composite_action", factor) == (multiple > 1)
    weak = {"restrainer.bearing_strength_mpa": bearing / multiple}
    assert warns("washer_bearing_not_ultimate", weak) == (multiple > 1)


def test_loose_pieces_that_just_hold_do_not_rely_on_composite_action():
    loose = result_with({"restrainer.composite": False})["quantities"]["restrainer_euler_load_kn"]
    assert not warns("relies_on_composite_action", {FORCE: 650, "limits.buckling_safety_factor": loose / 650})


@pytest.mark.parametrize(("strength", "factor"), [(100, 1), (235, 1), (940, 0.5)])
def test_a_stronger_core_has_shorter_waves_but_a_weaker_one_no_longer(strength, factor):
    found = result_with({"core.yield_strength_mpa": strength})["quantities"]
    waves = [found["wavelength_in_plane_mm"], found["wavelength_out_of_plane_mm"]]
    assert waves == pytest.approx([6 * 120 * factor, 9 * 22 * factor])


def test_a_perfect_brace_that_transfers_no_moment_has_its_hinged_buckling_load():
    perfect = {"core.clearance_in_plane_mm": 0, "ends.eccentricity_mm": 0, "ends.initial_angle_rad": 0}
    result = result_with(perfect | {"ends.initial_moment_knm": 1000})
    assert check(result, "global_stability")["capacity"] == result["quantities"]["hinged_buckling_load_kn"] > 0


def test_an_end_moment_that_uses_up_the_gussets_leaves_no_capacity():
    hinging = check(result_with({"ends.initial_moment_knm": 1000}), "gusset_hinging")
    assert (hinging["verdict"], hinging["capacity"], hinging["ratio"]) == ("fail", 0, None)
