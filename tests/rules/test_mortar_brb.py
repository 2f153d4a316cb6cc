"""The mortar brace beyond its reference cases: limits, missing inputs and warnings."""

import pytest

from rules.members import check_members, member_faults
from rules.mortar_brb import KIND
from tests.reference.cases import check_of, member_named, warning_ids
from tests.rules.generators import changed

CONNECTIONS = "mortar_brb.connections_not_checked"

JOINT = {"length_mm": 700, "area_mm2": 15000}
PLANK_SIZES = ["restrainer.width_mm", "restrainer.plank_height_mm", "restrainer.steel_thickness_mm"]


def result_with(changes, member=KIND.example):
    member = changed(member, changes)
    assert member_faults([member]) == []
    return check_members([member])[0]


def faults_with(changes):
    return [fault for _, fault in member_faults([changed(KIND.example, changes)])]


@pytest.mark.parametrize(
    ("changes", "path", "message"),
    [
        ({"core.width_mm": 15}, "core.width_mm", "at least core.thickness_mm"),
        ({"core.end_segments": []}, "core.end_segments", "must have 1 to"),
        ({"core.end_segments": [JOINT, JOINT | {"area_mm2": 1680}]}, "core.end_segments[1].area_mm2", "greater than"),
        *(({size: None}, size, "required unless restrainer.second_moment_mm4") for size in PLANK_SIZES),
        ({"restrainer.width_mm": 111.4}, "restrainer.width_mm", "greater than"),
        ({"restrainer.plank_height_mm": 3.2}, "restrainer.plank_height_mm", "greater than"),
        ({"restrainer.clearance_mm": -1}, "restrainer.clearance_mm", "at least 0"),
        ({"frame.brace_angle_deg": 90}, "frame.brace_angle_deg", "less than 90"),
        ({"frame.storey_height_mm": None}, "frame.storey_height_mm", "is required"),
        ({"frame": None, "limits": None}, "loading.drift_rad", "needs frame"),
        ({"frame": None, "loading": None}, "limits.yield_drift_rad", "needs frame"),
        ({"loading.drift_rad": None}, "loading.cycles", "needs loading.drift_rad"),
        ({"loading.drift_rad": 0.11}, "loading.drift_rad", "at most 0.1"),
        ({"limits.min_euler_ratio": 0.9}, "limits.min_euler_ratio", "at least 1"),
        ({"limits.core_strain": 0.11}, "limits.core_strain", "at most 0.1"),
        ({"limits.fatigue_damage": 1.1}, "limits.fatigue_damage", "at most 1"),
    ],
)
def test_invalid_input_names_its_field(changes, path, message):
    [fault] = faults_with(changes)
    assert fault.path == path
    assert message in fault.message


@pytest.mark.parametrize(
    ("left_out", "rule", "needed"),
    [
        ("loading", "core_strain", "loading.drift_rad"),
        ("loading.cycles", "fatigue", "loading.cycles"),
        ("limits.energy_ratio", "cumulative_energy", "limits.energy_ratio"),
    ],
)
def test_a_missing_input_leaves_the_brace_incomplete(left_out, rule, needed):
    result = result_with({left_out: None})
    check = check_of(result, f"mortar_brb.{rule}")
    assert (result["verdict"], check["verdict"], check["reason"]) == ("incomplete", "not_checked", f"needs {needed}")


def test_yield_drift_does_not_apply_without_a_target():
    result = result_with({"limits.yield_drift_rad": None})
    assert (result["verdict"], check_of(result, "mortar_brb.yield_drift")["verdict"]) == ("pass", "not_applicable")


def test_a_known_second_moment_replaces_the_planks():
    assert result_with({})["quantities"]["restrainer_second_moment_mm4"] == pytest.approx(931e4, abs=0.5e4)
    assert result_with({"restrainer.second_moment_mm4": 5e6})["quantities"]["restrainer_second_moment_mm4"] == 5e6


def test_the_euler_load_ignores_the_modulus_of_the_core():
    usual, soft = (result_with({"core.elastic_modulus_mpa": E})["quantities"] for E in (205000, 102500))
    assert soft["restrainer_euler_load_kn"] == usual["restrainer_euler_load_kn"]
    assert soft["axial_stiffness_kn_per_mm"] == pytest.approx(usual["axial_stiffness_kn_per_mm"] / 2)


@pytest.mark.parametrize(("specimen", "displacement", "drift"), [("A", 2.16, 783), ("B", 1.87, 905), ("C", 1.52, 1115)])
def test_yield_of_the_specimens(specimen, displacement, drift):
    result = result_with({}, member_named("mortar_brb", f"Specimen {specimen}"))
    assert round(result["quantities"]["yield_displacement_mm"], 2) == displacement
    assert round(1 / result["quantities"]["yield_drift_rad"]) == drift
    assert [warning["id"] for warning in result["warnings"]] == [CONNECTIONS, "mortar_brb.rigid_connections"]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"core.end_segments": [JOINT]}, "single_end_segment"),
        ({"limits.yield_drift_rad": 0.001}, "rigid_connections"),
        ({"limits.min_euler_ratio": 1.9}, "low_euler_ratio"),
        ({"restrainer.buckling_length_mm": 1605}, "short_buckling_length"),
        ({"limits.fatigue_damage": 1}, "high_damage_limit"),
        ({"frame.storey_height_mm": 1600}, "core_longer_than_diagonal"),
    ],
)
def test_warnings(changes, warning):
    assert warning_ids(result_with({"limits.yield_drift_rad": None} | changes)) == sorted(
        [CONNECTIONS, f"mortar_brb.{warning}"]
    )


def test_an_end_segment_outside_the_tests_is_noticed():
    result = result_with({"core.end_segments": [JOINT, JOINT | {"area_mm2": 30000}]})
    assert any("area_mm2" in warning["message"] for warning in result["warnings"])


@pytest.mark.parametrize(
    ("path", "silent", "warned", "warning"),
    [
        ("limits.min_euler_ratio", 2, 1.999, "low_euler_ratio"),
        ("limits.fatigue_damage", 0.8, 0.801, "high_damage_limit"),
        ("restrainer.buckling_length_mm", 2351, 2350.9, "short_buckling_length"),
        ("frame.storey_height_mm", 2351 / 2**0.5, 1662, "core_longer_than_diagonal"),
    ],
)
def test_warning_thresholds(path, silent, warned, warning):
    given = [f"mortar_brb.{warning}" in warning_ids(result_with({path: value})) for value in (silent, warned)]
    assert given == [False, True]


def test_a_square_core_is_valid():
    assert faults_with({"core.width_mm": 16}) == []
