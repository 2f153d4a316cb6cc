"""How a demand from the runs meets the one that a member states."""

import numpy as np
import pytest

from calc.dynamics.trace import Trace
from rules.building.placements import case_of, check_on_cases
from rules.engine.cases import Case
from rules.members import check_members, member_faults
from rules.registry import kinds
from rules.waivers import Waiver, Waivers
from tests.rules.generators import changed

SEEN = {
    "timber_brb": {"core_strain": 0.01, "peak_force_kn": 700},
    "mortar_brb": {"core_strain": 0.01, "fatigue_damage": 0.05, "plastic_energy_knm": 50},
    "rc_beam": {"drift_rad": 0.01, "residual_drift_rad": 0.001},
    "wedge_joint": {"rotation_rad": 0.01, "cumulative_rotation_rad": 0.03},
    "rubber_damper": {"displacement_mm": 10},
    "viscous_brb": {"displacement_mm": 10},
}
TIMBER_YIELD_KN = 235 * 120 * 22 / 1e3


def member(kind, stated=None):
    """The kind's example with no demands but those stated."""
    bare = {name: value for name, value in kinds()[kind].example.items() if name != "loading"}
    built = changed(bare, stated or {})
    assert member_faults([built]) == []
    return built


def checked(kind, stated=None, waivers=(), **seen):
    observed = {name: value for name, value in (SEEN[kind] | seen).items() if value is not None}
    return check_on_cases(member(kind, stated), [Case({"run": 0}, observed)], Waivers(waivers))


def check(result, rule):
    return next(check for check in result["checks"] if check["rule"].endswith(f".{rule}"))


@pytest.mark.parametrize(
    ("kind", "rule", "field", "smaller", "larger", "of_run", "of_larger"),
    [
        ("timber_brb", "core_strain", "loading.max_strain", 0.005, 0.03, 0.01, 0.03),
        ("mortar_brb", "cumulative_energy", "loading.energy_ratio", 10, 310.8, 50e3 * 301.5241 / 456.96**2, 310.8),
        ("rc_beam", "top_bar_elastic", "loading.drift_rad", 0.005, 0.02, 0.01, 0.02),
        ("wedge_joint", "bolt_elongation", "loading.cumulative_rotation_rad", 0.01, 0.06, 0.0424, 0.0848),
        ("rubber_damper", "shear_strain", "loading.displacement_mm", 5, 20, 1, 2),
        ("viscous_brb", "core_strain", "loading.displacement_mm", 5, 20, 0.005, 0.01),
    ],
)
def test_a_default_gives_way_and_a_larger_stated_demand_is_kept(kind, rule, field, smaller, larger, of_run, of_larger):
    results = [checked(kind, stated) for stated in ({}, {field: smaller}, {field: larger})]
    assert [check(result, rule)["demand"] for result in results] == pytest.approx([of_run, of_run, of_larger])
    assert field not in results[0]["defaults"]


def test_a_mortar_brace_keeps_the_strain_and_damage_of_a_larger_stated_drift():
    stated = {"loading.drift_rad": 0.01, "loading.cycles": 20}
    [alone] = check_members([member("mortar_brb", stated)])
    mild, severe = checked("mortar_brb", stated), checked("mortar_brb", stated, core_strain=0.025, fatigue_damage=0.6)
    for rule, worse in (("core_strain", 0.025), ("fatigue", 0.6)):
        assert [check(mild, rule)["demand"], check(severe, rule)["demand"]] == [check(alone, rule)["demand"], worse]


def test_a_high_damage_limit_is_warned_of_in_a_run_too():
    warnings = checked("mortar_brb", {"limits.fatigue_damage": 0.9})["warnings"]
    assert "mortar_brb.high_damage_limit" in [warning["id"] for warning in warnings]


@pytest.mark.parametrize(
    ("stated", "peak_kn", "expected_kn"),
    [
        ({}, 700, 1.9 * TIMBER_YIELD_KN),
        ({"loading.max_compression_kn": 800}, 700, 1.9 * TIMBER_YIELD_KN),
        ({"loading.overstrength": 1.5}, 700, 1.5 * TIMBER_YIELD_KN),
        ({"loading.max_compression_kn": 1400}, 1300, 1400),
        ({"loading.max_compression_kn": 1400}, 1500, 1500),
    ],
)
def test_a_timber_brace_is_never_judged_on_less_than_its_overstrength(stated, peak_kn, expected_kn):
    result = checked("timber_brb", stated, peak_force_kn=peak_kn)
    assert result["quantities"]["max_compression_kn"] == pytest.approx(expected_kn)
    assert check(result, "global_stability")["demand"] == pytest.approx(expected_kn)


def test_a_timber_core_takes_the_stretch_that_its_necks_do_not():
    kind, necks_mm_per_kn = kinds()["timber_brb"], 1800 / (205 * (220 * 22 + 128 * 22))
    brace = kind.behaviour(kind.batch_of(kind.example))
    assert 1 / brace.law(0.01).stiffness_kn_per_mm == pytest.approx(3200 / (205 * 120 * 22) + necks_mm_per_kn)
    seen = case_of({}, brace.observe(Trace.of(np.array([20.0, -30.0]), np.array([640.0, -660.0])))).observed
    out, back = (20 - 640 * necks_mm_per_kn) / 3200, (30 - 660 * necks_mm_per_kn) / 3200
    damage = sum((half_cycle / 2 / 0.2048) ** (1 / 0.49) for half_cycle in (out, out + back))
    assert seen == pytest.approx({"core_strain": back, "peak_force_kn": 660, "fatigue_damage": damage})


@pytest.mark.parametrize(
    ("kind", "stated", "seen", "failing", "unaffected"),
    [
        ("timber_brb", {}, {"core_strain": 0.1}, ["core_strain", "bolt_shear", "timber_bearing"], "global_stability"),
        ("rc_beam", {}, {"drift_rad": 0.051}, ["top_bar_elastic", "residual_drift"], "bottom_bar_yield"),
        ("wedge_joint", {"wedge": False}, {"rotation_rad": 0.21}, ["bolt_elongation"], "member_yield"),
    ],
)
def test_a_demand_out_of_range_fails_the_rules_that_use_it(kind, stated, seen, failing, unaffected):
    result = checked(kind, stated, [Waiver(f"{kind}.{failing[0]}", "accepted")], **seen)
    assert (result["verdict"], result["ratio"], check(result, unaffected)["verdict"]) == ("fail", None, "pass")
    for rule in failing:
        assert (check(result, rule)["verdict"], check(result, rule)["ratio"]) == ("fail", None)
        assert check(result, rule)["reason"].startswith(f"{next(iter(seen))} reached")


def test_a_beam_takes_the_larger_residual_and_needs_a_settled_run():
    [alone] = check_members([member("rc_beam", {"loading.drift_rad": 0.01})])
    still, leaning, unsettled = (
        check(checked("rc_beam", residual_drift_rad=residual), "residual_drift") for residual in (0.0, 0.003, None)
    )
    assert still["demand"] == check(alone, "residual_drift")["demand"] > 0
    assert (leaning["demand"], leaning["verdict"], unsettled["verdict"]) == (0.003, "fail", "not_checked")


def test_a_joint_in_a_frame_is_meant_to_yield():
    assert check(checked("wedge_joint", {"loading.moment_knm": 5000}), "moment")["verdict"] == "not_applicable"
