"""What the reference cases of the steel-tube brace do not show."""

import pytest

from rules.members import check_members, member_faults
from rules.steel_brb import KIND
from rules.waivers import Waivers
from tests.reference.cases import cases_of, check_of, member_named, warning_ids
from tests.rules.generators import changed
from tests.rules.test_design_notices import run, sized
from tests.rules.test_hints import hinted

BRACE = dict(KIND.example)
GUSSET, GAP = "ends.gusset_stiffness_knm_per_rad", "core.clearance_width_mm"
BULGING = ["steel_brb.bulging_weak_axis", "steel_brb.bulging_strong_axis"]
DRIFT_MOMENT = "steel_brb.drift_moment"


def checked(changes):
    member = changed(BRACE, changes)
    assert member_faults([member]) == []
    return check_members([member])[0]


def stability_of(outcome):
    specimens = [case["member"] for case in cases_of("steel_brb") if case["name"].endswith(f"({outcome})")]
    return {each["mark"]: check_of(each, "steel_brb.global_stability")["verdict"] for each in check_members(specimens)}


def test_all_13_specimens_that_buckled_fail():
    assert list(stability_of("buckled").values()) == ["fail"] * 13


def test_one_of_the_five_stable_specimens_fails_too():
    verdicts = stability_of("stable")
    assert (len(verdicts), [mark for mark in verdicts if verdicts[mark] == "fail"]) == (5, ["BRB6"])


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"length_mm": 5059}, "length_mm"),
        ({"core.width_mm": 25}, "core.width_mm"),
        ({"restrainer.width_mm": 208}, "restrainer.width_mm"),
        ({"neck.depth_mm": 232}, "restrainer.width_mm"),
        ({"neck.width_mm": 119}, "neck.width_mm"),
        ({"neck.depth_mm": 25}, "neck.depth_mm"),
        ({"neck.thickness_mm": 190, "neck.depth_mm": 200}, "neck.thickness_mm"),
        ({GUSSET: 0}, "ends.gusset_moment_knm"),
        ({"ends.second_moment_mm4": 3e7, "ends.insert_length_mm": 189}, "ends.second_moment_mm4"),
        ({"tests.fatigue_exponent": None}, "tests.fatigue_exponent"),
        ({"tests.fatigue_coefficient": None}, "tests.fatigue_coefficient"),
        ({"tests.strain_hardening": None}, "tests.strain_hardening"),
        ({"tests.compression_factor": None}, "tests.compression_factor"),
        ({"frame": None, "aisc": None}, "loading.drift_rad"),
        ({"frame": None, "loading": None}, "aisc"),
        ({"loading.drift_rad": None}, "loading.cycles"),
    ],
)
def test_a_limit_names_its_field(changes, path):
    assert [fault.path for _, fault in member_faults([changed(BRACE, changes)])] == [path]


def test_the_fatigue_curve_has_no_default():
    fatigue = check_of(
        checked({"tests.fatigue_coefficient": None, "tests.fatigue_exponent": None}), "steel_brb.fatigue"
    )
    assert (fatigue["verdict"], fatigue["reason"]) == (
        "not_checked",
        "needs tests.fatigue_coefficient, tests.fatigue_exponent",
    )


def test_a_wall_that_fails_says_that_a_test_can_waive_the_rule():
    result = checked({"restrainer.thickness_mm": 6})
    for rule in BULGING:
        assert check_of(result, rule)["verdict"] == "fail"
        assert "a maker's test" in check_of(result, rule)["reason"]


@pytest.mark.parametrize(
    "changes",
    [
        {"restrainer.shape": "round", "restrainer.width_mm": 318.5, "restrainer.thickness_mm": 6},
        {"core.shape": "cruciform", "core.width_mm": 72.5, "restrainer.thickness_mm": 6},
    ],
)
def test_other_shapes_are_incomplete_until_bulging_is_waived(changes):
    result = checked(changes)
    assert result["verdict"] == "incomplete"
    assert all("a maker's test" in check_of(result, rule)["reason"] for rule in BULGING)
    assert "steel_brb.bulging_unvalidated" not in warning_ids(result)
    waivers = Waivers.of({"waivers": [{"rule": rule, "reason": "Report 12 of the maker"} for rule in BULGING]})
    assert check_members([changed(BRACE, changes)], waivers)[0]["verdict"] == "pass"


def test_the_end_moment_is_no_more_than_the_tube_s_plastic_moment():
    result = checked({"ends.insert_length_mm": 1000, "core.plastic_length_mm": 2000})
    assert result["quantities"]["restrainer_end_moment_knm"] == pytest.approx((250**3 - 232**3) / 4 * 245 / 1e6)


def test_a_neck_that_fills_a_round_tube_gets_no_end_moment():
    quantities = checked({"restrainer.shape": "round", "restrainer.width_mm": 208.001})["quantities"]
    assert quantities["restrainer_end_moment_knm"] == quantities["restrainer_end_stiffness_knm_per_rad"] == 0


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"neck.width_mm": 120, "neck.thickness_mm": 22}, "steel_brb.neck_has_no_moment"),
        ({GUSSET: 30_000, "neck.width_mm": 150}, "steel_brb.drift_takes_the_moment"),
    ],
)
def test_a_brace_that_transfers_no_moment_says_why(changes, code):
    assert check_of(checked(changes), "steel_brb.global_stability")["code"] == code


@pytest.mark.parametrize(
    ("changes", "gained", "lost"),
    [
        ({"tests.compression_factor": 1.1}, ["low_overstrength"], []),
        ({"tests.compression_factor": 1.1, "aisc": None}, [], []),
        ({"core.expected_yield_ratio": None}, ["yield_ratio_one"], []),
        ({"ends.second_moment_mm4": 3e7}, ["stiff_connection"], []),
        ({"loading.out_of_plane_drift_rad": 0}, [], ["drift_moment"]),
        ({"frame.storey_height_mm": 3000}, ["longer_than_diagonal"], []),
    ],
)
def test_warnings(changes, gained, lost):
    names = {"secondary_sources", "drift_moment", "bulging_unvalidated", *gained} - set(lost)
    assert warning_ids(checked(changes)) == sorted(f"steel_brb.{name}" for name in names)


def test_the_stiffness_is_that_of_the_plastic_zone_and_the_necks_in_series():
    flexibility = 3200 / (205 * 3000) + 2000 / (205 * 25 * 355)
    assert checked({})["quantities"]["axial_stiffness_kn_per_mm"] == pytest.approx(1 / flexibility)


STIFF_GUSSET = changed(BRACE, {GUSSET: 30_000, "neck.width_mm": 150})


@pytest.mark.parametrize(("path", "values"), [(GAP, [1, 3.1]), (GUSSET, [3000, 30_000])])
def test_a_candidate_that_gains_from_a_wider_gap_or_a_softer_gusset_warns(path, values):
    member = changed(STIFF_GUSSET, {"restrainer.thickness_mm": 12, "restrainer.width_mm": 200})
    assert check_members([member])[0]["verdict"] == "fail"
    [best] = sized(member, path, values)["best"]
    assert warning_ids(best) == [DRIFT_MOMENT]


def test_a_candidate_warns_even_if_it_has_no_drift_moment_left():
    result = run({"member": changed(BRACE, {"restrainer.thickness_mm": 12}), "vary": {GAP: [3.1]}, "minimize": GAP})
    assert result["members"][0]["quantities"]["initial_moment_knm"] == 0
    assert warning_ids(result["best"][0]) == [DRIFT_MOMENT]


def test_a_candidate_does_not_warn_if_neither_has_one():
    member = changed(BRACE, {"loading.out_of_plane_drift_rad": 0})
    assert warning_ids(sized(member, GAP, [0.5])["best"][0]) == []


def test_hints_warn_too_and_leave_the_gaps_and_the_gusset_alone():
    hints = hinted([changed(BRACE, {"restrainer.thickness_mm": 6})])[0]["hints"]
    assert [(hint["path"], hint["to"]) for hint in hints] == [("restrainer.thickness_mm", 9)]
    assert warning_ids(hints[0]) == [DRIFT_MOMENT]


def test_a_stated_second_moment_keeps_hints_from_its_sizes():
    thin = changed(BRACE, {"restrainer.thickness_mm": 6, "restrainer.second_moment_mm4": 5.67e7})
    assert hinted([thin])[0]["hints"] == []


def test_the_mass_counts_core_necks_and_tube():
    volume = 3000 * 3200 + 25 * 355 * 2000 + (250**2 - 232**2) * 4100
    assert checked({})["quantities"]["steel_mass_kg"] == pytest.approx(7.85e-6 * volume)


def test_a_mortar_brace_points_here():
    [result] = check_members([member_named("mortar_brb", "Specimen A")])
    assert any("steel_brb" in warning["message"] for warning in result["warnings"])
