"""The checks of columns and braced beams, on forces that are given here so that each ratio can be worked by hand."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from calc.dynamics.response import ColumnPeaks, LegPeaks
from rules import building
from rules.building.frame_checks import Worst, with_frame_checks
from rules.engine.cases import Case
from rules.engine.messages import Message
from services.job_types.analysis.plan import plan
from tests.rules.test_thresholds import judged
from tests.support.assessments import checks

WEIGHT_KN = 980.665  # of each of the two floors
COLLAPSED = Message("run.collapsed", "collapsed")


def second_moment(euler_kn, length_mm=4000):
    return 1e3 * euler_kn * length_mm**2 / (math.pi**2 * 205_000)


# Both have Ny = 3,000 kN, Mp = 300 kNm and Nc = 0.658 Ny = 1,974 kN. Ne is 12,000 kN, or 3,000 kN for the beam.
SECTION = {"area_mm2": 10_000, "plastic_modulus_mm3": 1e6, "yield_strength_mpa": 300}
COLUMN = SECTION | {"second_moment_mm4": second_moment(12_000), "out_of_plane_second_moment_mm4": second_moment(3000)}
BEAM = SECTION | {"second_moment_mm4": second_moment(3000, 6000), "load_kn_per_m": 10}


def members(column=None, beam=None, braces=((), ()), bays_mm=(6000,), gravity_kn=0):
    """A field that is None is left out."""

    def stated(fields):
        return {name: value for name, value in fields.items() if value is not None}

    storey = {"height_mm": 4000, "mass_t": 100, "gravity_kn": gravity_kn}
    storey |= {"column": stated(COLUMN | (column or {})), "beam": stated(BEAM | (beam or {}))}
    frame = {"bays_mm": list(bays_mm), "storeys": [stated(storey) | {"braces": list(each)} for each in braces]}
    return plan({"frame": frame, "motions": [{"record": "any"}]}).frame_members


def run(frame, compression=0, tension=0, moment=0, *, lines=2, legs=(), mid_span=0, breakdown=None):
    """A single number serves every column. Rows are storeys, from the ground up."""
    response = SimpleNamespace(
        columns=ColumnPeaks(*(np.full((2, lines), each, float) for each in (compression, tension, moment))),
        mid_span_moment_knm=np.full((2, lines - 1), mid_span, float),
        braces=[[legs]],
        peak_drift_rad=np.array([0.01, 0.2]),
    )
    return frame.judge(0, response, breakdown)


def checked(rule, *runs):
    result = with_frame_checks(judged(building.KIND, {}), runs, {})
    assert "advisory" not in checks(result)[rule]
    return checks(result)[rule]


@pytest.mark.parametrize(("buckling_kn", "strength"), [(3000, 1974), (1350, 1183.53), (1300, 0.877 * 1300)])
def test_the_compressive_strength_on_both_branches_of_the_curve(buckling_kn, strength):
    frame = members({"out_of_plane_second_moment_mm4": second_moment(buckling_kn)})
    assert checked("column_compression", run(frame, 100))["capacity"] == pytest.approx(strength, rel=1e-5)


@pytest.mark.parametrize(
    ("hinge_axial_kn", "forces", "ratio"),
    [
        (0, (600, 0, 100), 600 / 1974 + 0.85 * 100 / (300 * 0.95)),
        (0, (0, 1500, 100), 0.5 + 0.85 / 3),
        (0, (0, 0, 320), 0.85),  # a hinge that hardens counts with its strength
        (200, (0, 0, 320), 0.85),  # which is never more than Mp
        (987, (0, 0, 320), 0.5 * (1 - 987 / 12_000)),
        (987, (987, 0, 320), 1),
        (0, (6000, 0, 100), 6000 / 1974 + 0.85 * 100 / (300 * (1 - 1974 / 12_000))),
    ],
)
def test_axial_force_and_bending_combine(hinge_axial_kn, forces, ratio):
    frame = members({"hinge_axial_kn": hinge_axial_kn})
    assert checked("column_interaction", run(frame, *forces))["ratio"] == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("buckling_kn", "forces", "code"),
    [
        (3000, (1900, 0), "hinges_too_strong"),
        (3000, (2000, 0), "no_strength_for_bending"),
        (12_000, (0, 2240), "hinges_too_strong"),
        (12_000, (0, 2260), "no_strength_for_bending"),  # over 0.75 Ny, but under Nc
    ],
)
def test_weaker_hinges_are_advised_only_where_they_are_allowed(buckling_kn, forces, code):
    frame = members({"out_of_plane_second_moment_mm4": second_moment(buckling_kn)})
    assert checked("column_interaction", run(frame, *forces, 300))["code"] == f"column.{code}"


@pytest.mark.parametrize(
    ("rule", "forces", "verdict", "demand"),
    [
        ("column_compression", (990, 0), "pass", 990 + WEIGHT_KN),
        ("column_compression", (1000, 0), "not_checked", None),
        ("column_compression", (1970, 0), "not_checked", None),
        ("column_compression", (1980, 0), "fail", 1980),
        ("column_tension", (0, 3000), "pass", 3000),
        ("column_tension", (0, 3010), "not_checked", None),
        ("column_tension", (0, 3500), "fail", 3500 - WEIGHT_KN / 2),  # the upper storey has less relief
        ("column_interaction", (1000, 0), "not_checked", None),
    ],
)
def test_without_gravity_a_column_is_judged_between_no_load_and_the_whole_weight(rule, forces, verdict, demand):
    check = checked(rule, run(members(gravity_kn=None), *forces))
    assert (check["verdict"], check["demand"]) == (verdict, pytest.approx(demand))


def test_a_column_that_surely_fails_is_named_before_one_that_may_fail_by_more():
    frame = members(gravity_kn=None)
    unsure, failing, mild = run(frame, 1900), run(frame, [[1900, 0], [0, 2000]]), run(frame, 10)
    check = checked("column_compression", mild, unsure, failing)
    assert (check["verdict"], check["demand"], check["storey"], check["line"]) == ("fail", 2000, 2, 2)
    assert checked("column_compression", mild, unsure)["verdict"] == "not_checked"
    assert checked("column_compression", failing, run(frame, 2100))["demand"] == 2100
    assert checked("column_compression", run(frame, [[0, 0], [600, 0]]), run(frame, 200))["demand"] > 1180


def test_a_lower_bound_of_exactly_one_is_no_failure():
    unsure, failing = (Worst(Case({}, {}), low, high) for low, high in ((1, 3), (1.01, 2)))
    assert (unsure.is_undecided, unsure.ratio, failing.ratio) == (True, 3, 1.01)
    assert unsure.severity < failing.severity


def test_what_governs_a_run():
    frame, interaction = members(gravity_kn=None), "building.column_interaction"
    others = ["building.column_tension", interaction]
    assert run(frame, 500, 0, 30).governing([])[1:] == (interaction, False)
    assert run(frame, 500).governing(others).ratio == pytest.approx((500 + WEIGHT_KN) / 1974)
    assert run(frame, 2000).governing(others).ratio == pytest.approx(2000 / 1974)
    assert run(frame, 1500).governing(others) == (0, None, True)
    assert run(frame, breakdown=COLLAPSED).governing([*others, "building.column_compression"]).ratio == math.inf


def test_a_collapse_is_charged_to_the_storey_that_drifted_most():
    check = checked("column_tension", run(members(), 10), run(members(), breakdown=COLLAPSED))
    assert (check["verdict"], check["storey"]) == ("fail", 2)


def test_a_force_that_is_not_a_number_fails():
    frame = members()
    broken = run(frame, [[10, 10], [math.nan, 10]])
    assert checked("column_compression", run(frame, 10), broken)["verdict"] == "fail"
    assert frame.envelope([broken]) == []


def test_the_table_of_columns_has_the_largest_forces_under_the_least_favourable_load():
    frame = members(gravity_kn=None)
    first = frame.envelope([run(frame, 100, 700), run(frame, 500, 200)])[0]
    assert first == pytest.approx(
        {
            "storey": 1, "line": 1, "compression_kn": 500 + WEIGHT_KN, "compressive_strength_kn": 1974,
            "tension_kn": 700, "squash_load_kn": 3000, "interaction": (500 + WEIGHT_KN) / 1974,
        }
    )  # fmt: skip


# A leg is 5,000 mm long, and rises by 4,000. At 30 mm its adjusted strengths are Ta = 450 kN and Ca = 540 kN.
BRACE = {
    "bay": 1, "stiffness_kn_per_mm": 150, "yield_force_kn": 300, "core_length_mm": 1000,
    "tension_overstrength": 1.5, "compression_factor": 1.2,
}  # fmt: skip
CHEVRON, V = ([BRACE | {"direction": "chevron"}], []), ([], [BRACE | {"direction": "v"}])
YIELDED = [LegPeaks(10, 300, 300, 300), LegPeaks(30, 300, 300, 300)]


def beam_ratio(thrust_kn, moment_knm):
    return thrust_kn / 1974 + moment_knm / (300 * (1 - min(thrust_kn, 1974) / 3000))


@pytest.mark.parametrize(
    ("braces", "legs", "mid_span", "thrust", "moment"),
    [
        (CHEVRON, YIELDED, 0, 324, 108),  # 0.8 × 90 kN × 6 m / 4, upward
        (CHEVRON, YIELDED, 100, 324, 100 + 45),  # 10 kN/m × (6 m)² / 8
        (V, YIELDED, 100, 324, 108 + 45),
        (CHEVRON, [LegPeaks(30, 300, 4000, 300), YIELDED[0]], 0, 2400, 108),  # with a dashpot
        (CHEVRON, [LegPeaks(1, 150, 150, 150)] * 2, 0, 90, 45),  # elastic
    ],
)
def test_a_braced_beam(braces, legs, mid_span, thrust, moment):
    check = checked("braced_beam", run(members(braces=braces), legs=legs, mid_span=mid_span))
    assert (check["storey"], check["ratio"]) == (1, pytest.approx(beam_ratio(thrust, moment)))


def test_braces_that_stay_elastic_are_in_balance():
    check = checked("braced_beam", run(members(braces=CHEVRON), legs=[LegPeaks(1, 150, 150, 150)] * 2))
    assert check["observed"]["chevron_force_kn"] == 0


def test_without_its_load_a_beam_may_carry_its_share_of_the_whole_floor():
    braces = [BRACE | {"direction": "chevron", "bay": 2}], []
    frame = members(beam={"load_kn_per_m": None}, braces=braces, bays_mm=(4000, 6000), gravity_kn=300)
    light, unsure = (checked("braced_beam", run(frame, lines=3, legs=YIELDED, mid_span=each)) for each in (0, 100))
    assert (light["bay"], light["ratio"]) == (2, pytest.approx(beam_ratio(324, 30 * 36 / 8)))
    assert (unsure["verdict"], unsure["code"]) == ("not_checked", "beam.needs_load")


@pytest.mark.parametrize("mid_span", [0, 1000])
def test_a_beam_without_an_area_neither_fails_nor_passes(mid_span):
    unknown = run(members(beam={"area_mm2": None}, braces=CHEVRON), legs=YIELDED, mid_span=mid_span)
    assert checked("braced_beam", unknown)["verdict"] == "not_checked"
    assert unknown.governing([]).incomplete


@pytest.mark.parametrize(
    ("braces", "compression", "tension"),
    [
        (([BRACE | {"direction": "up_right"}], []), [0, 150, 0, 0], [0, 240, 0, 0]),
        (([], [BRACE | {"direction": "up_left"}]), [150, 240, 150, 0], [240, 150, 240, 0]),
    ],
)
def test_the_overstrength_of_a_bilinear_diagonal_goes_down_the_columns(braces, compression, tension):
    frame = members(braces=braces, bays_mm=(3000,))
    columns = frame.envelope([run(frame, legs=YIELDED[1:])])
    assert [each["compression_kn"] for each in columns] == pytest.approx(0.8 * np.array(compression))
    assert [each["tension_kn"] for each in columns] == pytest.approx(0.8 * np.array(tension))


ELASTIC = {"bay": 1, "stiffness_kn_per_mm": 150}


@pytest.mark.parametrize("other", [BRACE | {"law": "brb"}, ELASTIC])
def test_only_a_bilinear_brace_that_can_yield_adds_overstrength(other):
    frame = members(braces=([other, BRACE | {"bay": 2}], []), bays_mm=(3000, 3000))
    columns = frame.envelope([run(frame, lines=3, legs=[LegPeaks(30, 200, 200, 200), YIELDED[1]])])
    assert [each["compression_kn"] for each in columns[:3]] == pytest.approx([0, 0, 0.8 * 150])


@pytest.mark.parametrize(
    ("brace", "deformation_mm", "hardened"),
    [(BRACE, 1.9, False), (BRACE, 2.1, True), (BRACE | {"law": "brb"}, 1.9, True), (ELASTIC, 30, False)],
)
def test_the_overstrength_counts_on_the_brb_law_or_beyond_yield(brace, deformation_mm, hardened):
    legs = [LegPeaks(deformation_mm, 300, 300, 300)]
    assert bool(run(members(braces=([brace], [])), legs=legs).hardened) == hardened


def test_a_chevron_that_cannot_yield_thrusts_with_its_own_force_and_is_in_balance():
    frame = members(braces=([ELASTIC | {"direction": "chevron"}], []))
    observed = checked("braced_beam", run(frame, legs=YIELDED))["observed"]
    assert (observed["thrust_kn"], observed["chevron_force_kn"]) == (pytest.approx(0.6 * 300), 0)


def test_a_v_on_the_ground_meets_no_beam():
    assert checked("braced_beam", run(members(braces=V[::-1]), legs=YIELDED))["verdict"] == "not_applicable"


def test_a_column_that_is_stiffer_out_of_plane_buckles_in_the_plane():
    swapped = {"second_moment_mm4": second_moment(3000), "out_of_plane_second_moment_mm4": second_moment(12_000)}
    assert checked("column_compression", run(members(swapped), 100))["capacity"] == pytest.approx(1974)
