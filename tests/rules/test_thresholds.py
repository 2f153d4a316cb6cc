"""Each assumed threshold of a job's doubts and warnings, from just inside and from just outside."""

import math

import pytest

from rules import assessment, building, cyclic_doubts, schedule_doubts
from rules.engine import Listed
from rules.engine.cases import Case, check_cases

BUILDING = {"p_delta": True, "limits": {}}
SMALL_DRIFTS = Case({}, {"peak_drift_rad": 0.001, "residual_drift_rad": 0.0001})


def judged(kind, values):
    terms = {term.name: term for term in kind.all_of(Listed)}
    listed = {terms[name]: {"here": value} for name, value in values.items()}
    return check_cases(kind, BUILDING if kind is building.KIND else {}, [SMALL_DRIFTS], {}, listed)


def stopping(result):
    deciding = (each for each in result["checks"] if "advisory" not in each)
    return {each["rule"]: each["verdict"] for each in deciding if each["verdict"] in ("fail", "not_checked")}


# The value, one that is sound, one that is doubted, and the values that it is compared with.
DOUBTS = {
    "building.plausible_inputs": [
        ("height_mm", 1500, 1499, {}),
        ("height_mm", 30_000, 30_001, {}),
        ("elastic_modulus_mpa", 150_000, 149_000, {}),
        ("elastic_modulus_mpa", 230_000, 231_000, {}),
        ("yield_strength_mpa", 70, 69, {}),
        ("yield_strength_mpa", 1500, 1501, {}),
        ("outer_row_mm", 30, 29, {}),
        ("outer_row_mm", 5000, 5001, {}),
        ("bolt_length_mm", 20, 19, {}),
        ("bolt_length_mm", 5000, 5001, {}),
        ("plastic_modulus_mm3", 5e6, 5.1e6, {"largest_plastic_modulus_mm3": 1e6}),
        ("area_mm2", 1400, 1390, {"root_second_moment_mm2": 1e4}),
        ("area_mm2", 70_000, 70_100, {"root_second_moment_mm2": 1e4}),
        ("out_of_plane_second_moment_mm4", 1e9, 1.01e9, {"area_squared_mm4": 1e8}),
        ("core_length_mm", 500, 499, {"brace_scale_mm": 5000}),
        ("stiffness_kn_per_mm", 900, 901, {"rigid_stiffness_kn_per_mm": 900}),
        ("angle_deg", 2, 1.99, {}),
        ("period_over_height", 0.004, 0.00399, {"first_period_s": 0.1}),
        ("dashpot_damping_ratio", 4, 4.01, {}),
        ("gravity_over_weight", 0, 0.0099, {}),
        ("gravity_over_weight", 0.01, 0.0099, {}),
        ("gravity_over_weight", 20, 20.1, {}),
        ("gravity_like_mass", 0, 1, {}),
        ("load_kn_per_m", 0.2, 0.199, {}),
        ("rayleigh_over_requested", 2, 2.01, {}),
    ],
    "building.brace_length": [("brace_length_mm", 3000, 2990, {"diagonal_mm": 5000})],
    "building.ground_motion": [
        ("pgv", 2, 1.99, {}),
        ("duration_s", 1, 0.99, {}),
        ("record_step_s", 0.1, 0.101, {}),
        ("declared_pgv", 25, 24.9, {"pgv": 50}),
        ("declared_pgv", 100, 100.1, {"pgv": 50}),
        ("vertical", 0, 1, {}),
        ("keeps_its_sign", 0, 1, {}),
    ],
    "building.time_step": [
        ("drift_change_percent", 5, 5.01, {"ratio_at_finer_steps": 0.9}),
        ("incomplete_at_finer_steps", 0, 1, {"ratio_at_finer_steps": 0.9}),
    ],
    "building.p_delta": [("incomplete_with_p_delta", 0, 1, {"ratio_with_p_delta": 0.9})],
    "cyclic_test.moved": [("peak_over_yield", 0.05, 0.0499, {}), ("history_peak_mm", 0.5, 0.499, {})],
    "assessment.complete": [
        ("cases", 1, 0, {}),
        ("samples", 400, 399, {"most_samples": 400}),
        ("samples", 20, 19, {}),
        ("absent", 0, 1, {}),
        ("unused", 0, 1, {}),
        ("one_sided", 0, 1, {}),
        ("length_s", 40, 39.99, {"duration_s": 40}),
        ("length_s", 15, 14.99, {"free_vibration_s": 15}),
        ("share_before_peak", 0.899, 0.9, {}),
    ],
    "assessment.all_mapped": [("unmapped", 0, 1, {})],
    "assessment.moved": [("reach", 1, 0.99, {}), ("largest_drift_rad", 5e-5, 4.9e-5, {})],
    "assessment.same_member": [
        ("given_force", 0.6, 0.59, {"own_force": 1.2}),
        ("given_force", 3, 3.01, {"own_force": 1.2}),
        ("given_force", 0.5, 0.51, {"own_force": 0.1}),
        ("own_force", 0.5, 0.51, {"given_force": 0.1}),
    ],
    "schedule.stale_formula": [("stale_formulas", 0, 1, {})],
    "schedule.skipped_members": [("skipped_members", 0, 1, {})],
}
KINDS = {each.KIND.name: each.KIND for each in (building, cyclic_doubts, assessment, schedule_doubts)}


@pytest.mark.parametrize(
    ("rule", "name", "sound", "doubted", "others"), [(rule, *row) for rule, rows in DOUBTS.items() for row in rows]
)
def test_a_doubt_begins_at_its_threshold(rule, name, sound, doubted, others):
    inside, outside = (judged(KINDS[rule.partition(".")[0]], others | {name: value}) for value in (sound, doubted))
    assert rule not in [each["rule"] for each in inside["checks"]]
    assert (outside["verdict"], stopping(outside)) == ("incomplete", {rule: "not_checked"})


@pytest.mark.parametrize(
    ("warning", "name", "sound", "warned"),
    [
        ("weak_motion", "pgv", 8, 7.9),
        ("few_motions", "motions", 3, 2),
        ("brace_angle", "brace_without_angle", 0, 1),
        ("unused_overstrength", "brace_with_unused_fields", 0, 1),
        ("joint_on_pins", "joint_on_pins", 0, 1),
        ("low_damping", "damping_over_requested", 0.5, 0.49),
        ("high_damping", "rayleigh_over_requested", 1.2, 1.21),
        ("light_gravity", "gravity_over_weight", 0.15, 0.149),
        ("very_strong", "yield_base_shear_ratio", 1.5, 1.51),
        ("out_of_plane_buckling", "column_without_out_of_plane", 0, 1),
        ("default_overstrength", "brace_with_default_overstrength", 0, 1),
    ],
)
def test_a_warning_begins_at_its_threshold(warning, name, sound, warned):
    inside, outside = (judged(building.KIND, {name: value}) for value in (sound, warned))
    assert (inside["warnings"], outside["verdict"]) == ([], "pass")
    assert [each["id"] for each in outside["warnings"]] == [f"building.{warning}"]


@pytest.mark.parametrize(("rule", "name"), [("time_step", "ratio_at_finer_steps"), ("p_delta", "ratio_with_p_delta")])
def test_a_further_run_governs_only_when_it_fails(rule, name):
    passed = judged(building.KIND, {name: 1})
    assert (passed["verdict"], passed["governing"]) == ("pass", "building.peak_drift")
    for ratio, code in ((1.001, "fails"), (math.inf, "broke_down")):
        failed = judged(building.KIND, {name: ratio})
        assert (failed["verdict"], failed["governing"]) == ("fail", f"building.{rule}")
        assert failed["checks"][-1]["code"] == f"{rule}.{code}"


@pytest.mark.parametrize(
    ("series", "yield_deformation", "least"),
    [
        ("displacement_mm", 4, 0.5),
        ("displacement_mm", 20, 1),
        ("rotation_rad", 0.002, 0.0005),
        ("drift_rad", 0.002, 0.0005),
    ],
)
def test_the_least_movement_of_an_element(series, yield_deformation, least):
    assert assessment.doubts.least_movement(series, yield_deformation) == pytest.approx(least)
