"""Sizings, hints and inverse designs whose answers can be worked by hand."""

import pytest

from rules.design import grid, hints
from rules.registry import kinds
from rules.waivers import Waiver, Waivers
from services.job_types.registry import JOB_TYPES
from services.job_types.workspace import Workspace
from tests.reference.cases import warning_ids
from tests.rules.generators import changed
from tests.rules.test_hints import THIN_BOLTS, hinted

RUBBER, JOINT, MORTAR = (kinds()[name].example for name in ("rubber_damper", "wedge_joint", "mortar_brb"))
THICKNESS, AREA, TEMPERATURE = "rubber.thickness_mm", "rubber.shear_area_mm2", "rubber.temperature_c"


def size(member, vary, minimize="rubber_volume_mm3", progress=lambda _: None, **fields):
    body = {"member": member, "vary": vary, "minimize": minimize, **fields}
    return JOB_TYPES["sizing"].compute(body, Workspace(progress=progress))


def points(candidates):
    return [(each["objective"], each["ratio"]) for each in candidates]


# The damper's ratio is 15 mm / thickness / 2.5, and its volume is area × thickness.


@pytest.mark.parametrize("block", [1, 3, 100])
def test_a_sizing_counts_ranks_and_trades_off_whatever_the_size_of_its_blocks(block, monkeypatch):
    monkeypatch.setattr(grid, "BLOCK", block)
    result = size(RUBBER, {THICKNESS: [12, 4, -1, 8, 6], AREA: [200, 100]}, max_ratio=0.75, keep=3)
    assert (result["invalid"], result["passing"], result["blocking"]) == (2, 4, {"rubber_damper.shear_strain": 4})
    assert points(result["best"]) == [(800, 0.75), (1200, 0.5), (1600, 0.75)]
    assert points(result["trade_off"]) == [(400, 1.5), (600, 1), (800, 0.75), (1200, 0.5)]


def test_a_sizing_reports_the_share_that_is_done(monkeypatch):
    monkeypatch.setattr(grid, "BLOCK", 2)
    seen = []
    size(RUBBER, {THICKNESS: [6, 7, 8, 9, 10]}, progress=seen.append)
    assert seen == [0, 0.4, 0.8]


def test_when_none_passes_the_nearest_are_the_valid_ones_of_lowest_ratio():
    result = size(RUBBER, {THICKNESS: [2, 4, 3], "hysteretic.post_yield_modulus_mpa": [5, 1]}, keep=2)
    assert (result["verdict"], result["invalid"]) == ("fail", 3)
    assert points(result["nearest"]) == [(4e5, 1.5), (3e5, 2)]


def test_an_unloaded_candidate_is_traded_off_and_an_incomplete_one_is_not():
    vary = {"bolts.effective_length_mm": [300]}
    idle = JOINT | {"loading": {"moment_knm": 0, "rotation_rad": 0, "cumulative_rotation_rad": 0}}
    waivers = [{"rule": f"wedge_joint.{name}", "reason": "Tested"} for name in ("member_yield", "bracket_yield")]
    assert points(size(idle, vary, *vary, waivers=waivers)["trade_off"]) == [(300, 0)]
    assert size(changed(JOINT, {"loading.moment_knm": None}), vary, *vary)["trade_off"] == []


def test_a_waived_rule_stops_no_candidate_and_leaves_nothing_to_trade_off():
    result = size(RUBBER, {THICKNESS: [4]}, waivers=[{"rule": "rubber_damper.shear_strain", "reason": "Tested"}])
    assert (result["passing"], result["blocking"], result["trade_off"]) == (1, {}, [])


def test_one_repeated_row_makes_a_candidate_invalid_and_the_objective_is_in_its_own_unit():
    result = size(JOINT, {"rows[0].distance_mm": [334, 424]}, "strength_knm")
    [(strength, _)] = points(result["best"])
    assert (result["invalid"], strength) == (1, pytest.approx(1027.512 * 325 * 2 * 1156 / 1e6, rel=1e-6))


def test_a_quantity_that_a_candidate_does_not_have_is_no_objective():
    plated = kinds()["timber_brb"].example | {"reinforcing_plates": {"thickness_mm": 6, "width_mm": 250}}
    [candidate] = size(plated, {"bolts.diameter_mm": [16]}, "splitting_force_kn")["best"]
    assert candidate["objective"] is None


@pytest.mark.parametrize(
    ("ends", "values"),
    [
        ((-100000.3, 0, 50000.1), [-100000.3, -50000.2, -0.1]),
        ((0.1, 100000.3, 50000.1), [0.1, 50000.2, 100000.3]),
        ((-3e-13, -1e-13, 1e-13), [-3e-13, -2e-13, -1e-13]),
    ],
)
def test_a_span_is_rounded_by_its_larger_end(ends, values):
    assert grid.span(*ends).tolist() == values


def messages(member, *waivers):
    return [hint["message"] for hint in hinted([member], *waivers)[0]["hints"]]


def test_a_joint_that_is_too_strong_gets_the_nearest_bolt_before_another_grade():
    # 865 kNm is allowed. M48 gives 1060, M42 890 and M39 772; M48 of the lower grade gives 772 too.
    member = changed(JOINT, {"bolts.size": "M48", "loading.moment_knm": 400})
    assert messages(member) == ["bolts.size M48 → M39", "bolts.grade ABR490 → ABR400"]


def test_a_bolt_is_added_to_the_first_row_in_which_it_is_enough_and_not_too_much():
    # A third bolt raises 772 kNm to 914, 884, 854 or 824, row by row.
    assert messages(changed(JOINT, {"loading.moment_knm": 800})) == ["rows[2].count 2 → 3"]


def test_hints_come_in_the_order_of_their_relative_change():
    found = hinted([changed(MORTAR, {"limits.min_euler_ratio": 8.5})])[0]["hints"]
    changes = [abs(hint["to"] / hint["from"] - 1) for hint in found]
    assert (len(changes), changes) == (3, sorted(changes))


@pytest.mark.parametrize(
    ("length_mm", "limits", "expected"),
    [
        pytest.param(940, {"yield_drift_rad": 0.0008}, [800], id="it yields in time below 821 mm"),
        pytest.param(940, {"core_strain": 0.009}, [1900], id="16.7 mm needs 1856 mm"),
        pytest.param(940, {"core_strain": 0.008}, [], id="2088 mm is more than the 1983 mm that fit"),
        pytest.param(2000, {"core_strain": 0.008}, [2100], id="it did not fit before either"),
    ],
)
def test_a_core_gets_the_nearest_plastic_length_that_passes_and_still_fits_its_bay(length_mm, limits, expected):
    member = changed(MORTAR, {"core.plastic_length_mm": length_mm, "restrainer.plank_height_mm": 200, "limits": limits})
    found = messages(member, Waiver("mortar_brb.cumulative_energy", "Tested"))
    assert found == [f"core.plastic_length_mm {length_mm} → {length}" for length in expected]


def test_a_core_may_grow_to_exactly_the_diagonal():
    # The diagonal is 1900 + 1411 mm, and 14.07 mm at this strain needs 1876 mm.
    bay = {"storey_height_mm": 3311 / 2, "brace_angle_deg": 30}
    member = changed(MORTAR, {"frame": bay, "restrainer.plank_height_mm": 200, "limits": {"core_strain": 0.0075}})
    assert messages(member, Waiver("mortar_brb.cumulative_energy", "Tested")) == ["core.plastic_length_mm 940 → 1900"]


@pytest.mark.parametrize(("neck_mm", "expected"), [(159, ["bolts.diameter_mm 6 → 10"]), (160, [])])
def test_a_larger_bolt_must_still_clear_the_neck_at_a_gauge_of_170_mm(neck_mm, expected):
    assert messages(changed(THIN_BOLTS, {"neck.width_mm": neck_mm})) == expected


def test_members_that_differ_only_in_their_waivers_get_their_own_hints():
    hot = changed(RUBBER, {THICKNESS: 4, TEMPERATURE: 45})
    results = hinted([hot | {"mark": "A"}, hot], Waiver("rubber_damper.temperature_range", "Tested", "A"))
    assert [[hint["to"] for hint in result["hints"]] for result in results] == [[6], []]


def test_hints_report_the_share_that_is_done(monkeypatch):
    monkeypatch.setattr(hints, "AT_ONCE", 1)
    members, seen = [changed(RUBBER, {THICKNESS: thickness}) for thickness in (3, 4)], []
    hints.hints_for(members, [{"verdict": "fail", "warnings": []}] * 2, Waivers(), seen.append)
    assert seen == [0, 0.5]


def inverse(stiffness_kn_per_mm):
    """A square core of 1024 mm², with joints of twice that. Powers of two keep the arithmetic exact."""
    core = {"length_mm": 1024, "thickness_mm": 32, "joint_area_mm2": 2048}
    core |= {"yield_strength_mpa": 250, "elastic_modulus_mpa": 200_000}
    body = {"yield_force_kn": 256, "stiffness_kn_per_mm": stiffness_kn_per_mm, "core": core}
    return JOB_TYPES["sizing"].compute(body, Workspace())


@pytest.mark.parametrize(("stiffness", "reason"), [(400, "stiffness is too high"), (200, "stiffness is too low")])
def test_a_core_that_is_all_joint_or_has_none_is_no_solution(stiffness, reason):
    assert reason in inverse(stiffness)["reason"]


def test_a_square_core_is_returned_without_a_warning_of_its_width():
    result = inverse(320)
    assert result["core"] == {
        "thickness_mm": 32, "yield_strength_mpa": 250, "elastic_modulus_mpa": 200_000, "width_mm": 32,
        "plastic_length_mm": 256, "end_segments": [{"length_mm": 384, "area_mm2": 2048}],
    }  # fmt: skip
    assert warning_ids(result) == ["mortar_brb.not_yet_checked"]
