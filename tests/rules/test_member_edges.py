"""Warnings and quantities of members that the reference cases leave open, against values worked by hand."""

import numpy as np
import pytest

from calc.dynamics.trace import Trace
from rules.building.placements import case_of
from rules.members import check_members, member_faults
from rules.registry import kinds
from tests.reference.cases import warning_ids
from tests.rules.generators import changed
from tests.rules.test_behaviours import MORTAR_ENDS_MM_PER_KN, behaviour_of

PLATES = {"reinforcing_plates.thickness_mm": 6, "reinforcing_plates.width_mm": 250}
SAFETY = "limits.buckling_safety_factor"
STRETCHED = {"loading.rotation_rad": 0.07, "loading.cumulative_rotation_rad": 0.07}  # 99 % of the limit
BASE = {"location": "column_base", "bracket": None, "connected.span_mm": None}


def result_with(kind, changes):
    member = changed(kinds()[kind].example, changes)
    assert member_faults([member]) == []
    return check_members([member])[0]


def test_a_mortar_brace_is_strained_by_a_push_as_by_a_pull():
    seen = behaviour_of("mortar_brb").observe(Trace.of(np.array([-20.0]), np.array([-456.96])))
    assert case_of({}, seen).observed["core_strain"] == pytest.approx((20 - 456.96 * MORTAR_ENDS_MM_PER_KN) / 940)


@pytest.mark.parametrize(
    ("kind", "changes", "warning", "given"),
    [
        ("timber_brb", {SAFETY: 1.9}, "low_safety_factor", True),
        ("timber_brb", {SAFETY: 2.1}, "low_safety_factor", False),
        ("timber_brb", {"loading.overstrength": 1.7, "loading.max_strain": 0.02}, "low_overstrength", False),
        ("wedge_joint", STRETCHED, "inner_rows_may_govern", True),
        ("wedge_joint", STRETCHED | {"wedge": False}, "inner_rows_may_govern", False),
        ("wedge_joint", STRETCHED | BASE, "inner_rows_may_govern", False),
    ],
)
def test_a_warning_is_given_only_where_it_holds(kind, changes, warning, given):
    assert (f"{kind}.{warning}" in warning_ids(result_with(kind, changes))) == given


@pytest.mark.parametrize(
    ("kind", "field", "inside", "outside"),
    [
        ("mortar_brb", "loading.drift_rad", 0.0212, 0.0213),
        ("rc_beam", "top_bars.area_mm2", 0.009 * 550 * 800, 3961),
        ("rc_beam", "compression_bars.area_mm2", 1.9 * 3212 - 2027, 4076),
    ],
)
def test_a_tested_range_ends_where_the_specimens_did(kind, field, inside, outside):
    for value in (inside, outside):
        fields = [warning.get("field") for warning in result_with(kind, {field: value})["warnings"]]
        assert (field in fields) == (value == outside)


def test_reinforcing_plates_add_their_steel_and_leave_no_splitting_force():
    bare, plated = (result_with("timber_brb", changes)["quantities"] for changes in ({}, PLATES))
    assert plated["steel_mass_kg"] - bare["steel_mass_kg"] == pytest.approx(7.85e-6 * 2 * 6 * 250 * 4200)
    assert ("splitting_force_kn" in bare, "splitting_force_kn" in plated) == (True, False)


def test_the_bars_of_a_beam_weigh_their_area_along_the_span():
    mass = result_with("rc_beam", {})["quantities"]["steel_mass_kg"]
    assert mass == pytest.approx(7.85e-6 * (3212 + 2027 + 2570) * 7000)


@pytest.mark.parametrize(("stated_mm4", "loose_mm4"), [(4e8, 4e8 / 4), (1e9, 300 * 150**3 / 6)])
def test_loose_pieces_buckle_on_the_lesser_of_their_two_second_moments(stated_mm4, loose_mm4):
    result = result_with("timber_brb", {"restrainer.composite": False, "restrainer.second_moment_mm4": stated_mm4})
    assert result["quantities"]["restrainer_euler_load_kn"] == pytest.approx(np.pi**2 * 9.5 * loose_mm4 / 4200**2)


@pytest.mark.parametrize("factor", [1, 1.001])
def test_a_brace_relies_on_composite_action_and_end_moment_only_beyond_the_loads_without_them(factor):
    loose_kn = np.pi**2 * 9.5 * 300 * 150**3 / 6 / 4200**2
    hinged_kn = result_with("timber_brb", {})["quantities"]["hinged_buckling_load_kn"]
    for warning, force_kn in (("composite_action", loose_kn), ("end_moment", hinged_kn)):
        result = result_with("timber_brb", {"loading.max_compression_kn": factor * force_kn, SAFETY: 1})
        assert (f"timber_brb.relies_on_{warning}" in warning_ids(result)) == (factor > 1)
