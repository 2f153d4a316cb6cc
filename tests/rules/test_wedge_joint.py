"""The wedge joint beyond its reference cases: limits, bolt tables, missing loading and warnings."""

import math

import pytest

from rules.members import check_members, member_faults
from rules.wedge_joint import KIND
from tests.reference.cases import check_of, warning_ids
from tests.rules.generators import changed

PEAK, CUMULATIVE, SPAN = "loading.rotation_rad", "loading.cumulative_rotation_rad", "connected.span_mm"
BASE = {"location": "column_base", "bracket": None, SPAN: None}
HEAD = BASE | {"location": "column_head"}


def rows(*distances):
    return {"rows": [{"distance_mm": distance, "count": 2} for distance in distances]}


def result_with(changes):
    member = changed(KIND.example, changes)
    assert member_faults([member]) == []
    return check_members([member])[0]


def check(result, name):
    return check_of(result, f"wedge_joint.{name}")


@pytest.mark.parametrize(
    ("changes", "path", "message"),
    [
        (rows(400, 300, 400), "rows[2].distance_mm", "must differ from that of every other row"),
        (rows(), "rows", "must have 1 to 12 entries"),
        (rows(*range(100, 113)), "rows", "must have 1 to 12 entries"),
        ({"rows": [{"distance_mm": 400, "count": 1.5}]}, "rows[0].count", "must be a whole number"),
        ({"rows": [{"distance_mm": 400, "count": 0}]}, "rows[0].count", "must be at least 1"),
        ({SPAN: None}, SPAN, "is required when location is beam_splice"),
        ({"bracket": None}, "bracket", "is required when location is beam_splice"),
        ({"bracket.length_mm": None}, "bracket.length_mm", "is required"),
        (BASE | {SPAN: 6400}, SPAN, "must be left out"),
        ({"location": "column_head", SPAN: None}, "bracket", "must be left out"),
        ({"bracket.length_mm": 1601}, "bracket.length_mm", "= 1600, not 1601"),
        ({CUMULATIVE: None}, CUMULATIVE, f"is required when wedge is true and {PEAK} is given"),
        ({CUMULATIVE: 0.019}, CUMULATIVE, f"must be at least {PEAK} = 0.02"),
        ({CUMULATIVE: 0.019, "wedge": False}, CUMULATIVE, f"must be at least {PEAK} = 0.02"),
        ({PEAK: 0.21, CUMULATIVE: 0.3}, PEAK, "at most 0.2"),
        ({"wedge": None}, "wedge", "is required"),
        ({"bolts.size": "M40"}, "bolts.size", "must be one of"),
        ({"bolts.yield_strength_mpa": 501}, "bolts.yield_strength_mpa", "at most 500"),
        ({"limits.strength_ratio": 1.01}, "limits.strength_ratio", "at most 1"),
        ({"limits.bolt_elongation": 0.21}, "limits.bolt_elongation", "at most 0.2"),
    ],
)
def test_invalid_input_names_its_field(changes, path, message):
    [(_, fault)] = member_faults([changed(KIND.example, changes)])
    assert fault.path == path
    assert message in fault.message


@pytest.mark.parametrize(
    "changes", [{"bracket.length_mm": 1600}, {CUMULATIVE: 0.02}, {PEAK: 0, CUMULATIVE: 0, "loading.moment_knm": 0}]
)
def test_values_on_a_limit_are_valid(changes):
    assert member_faults([changed(KIND.example, changes)]) == []


@pytest.mark.parametrize(
    ("size", "shank"),
    [(16, 14.54), (18, 16.2), (20, 18.2), (22, 20.2), (24, 21.85), (27, 24.85), (30, 27.51),
     (33, 30.51), (36, 33.17), (39, 36.17), (42, 38.83), (45, 41.83), (48, 44.48)],
)  # fmt: skip
@pytest.mark.parametrize(("grade", "thin", "thick"), [("ABR400", 235, 215), ("ABR490", 325, 295)])
def test_bolt_tables(size, shank, grade, thin, thick):
    result = result_with({"bolts.size": f"M{size}", "bolts.grade": grade})
    strength = thin if size <= 42 else thick
    assert result["quantities"]["bolt_area_mm2"] == pytest.approx(math.pi * shank**2 / 4, rel=1e-12)
    assert result["quantities"]["bolt_yield_strength_mpa"] == strength
    assert result["defaults"]["bolts.yield_strength_mpa"] == strength


@pytest.mark.parametrize(
    ("changes", "rule", "path"),
    [
        ({"loading.moment_knm": None}, "moment", "loading.moment_knm"),
        ({PEAK: None, CUMULATIVE: None}, "bolt_elongation", CUMULATIVE),
        ({"wedge": False, PEAK: None}, "bolt_elongation", PEAK),
    ],
)
def test_missing_loading_leaves_the_joint_incomplete(changes, rule, path):
    result = result_with(changes)
    assert result["verdict"] == "incomplete"
    assert (check(result, rule)["verdict"], check(result, rule)["reason"]) == ("not_checked", f"needs {path}")


@pytest.mark.parametrize("place", [BASE, HEAD])
def test_a_column_joint_has_no_bracket_and_warns_of_axial_force(place):
    result = result_with(place)
    assert (result["verdict"], check(result, "bracket_yield")["verdict"]) == ("pass", "not_applicable")
    assert warning_ids(result) == ["wedge_joint.axial_force_ignored"]


@pytest.mark.parametrize(("wedge", "rotation", "verdict"), [(True, 0.08, "fail"), (False, 0.02, "pass")])
def test_elongation_accumulates_only_with_the_wedge(wedge, rotation, verdict):
    elongation = check(result_with({"wedge": wedge, CUMULATIVE: 0.08}), "bolt_elongation")
    assert (elongation["demand"], elongation["verdict"]) == (pytest.approx(rotation * 424 / 300), verdict)


def test_rows_may_come_in_any_order():
    assert result_with(rows(244, 424, 154, 334)) == result_with({})


def test_inner_rows_are_flagged_near_the_elongation_limit():
    threshold = 0.1 / 1.17 * 300 / 424
    assert result_with({CUMULATIVE: threshold})["warnings"] == []
    result = result_with({CUMULATIVE: 1.001 * threshold})
    assert (result["verdict"], warning_ids(result)) == ("pass", ["wedge_joint.inner_rows_may_govern"])


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"bolts.size": "M36"}, "shank_diameter_mm"), (rows(424), "row_count"), (rows(424, 100), "rows[].distance_mm")],
)
def test_a_joint_unlike_the_papers_is_flagged(changes, field):
    assert [warning["field"] for warning in result_with(changes)["warnings"]] == [field]
