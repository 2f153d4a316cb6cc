"""A timber brace must not pass only because its stated force leaves out the overstrength."""

import pytest

from rules.building.placements import check_on_cases
from rules.engine.cases import Case
from rules.engine.paths import with_values
from rules.members import check_members
from rules.timber_brb import KIND
from rules.waivers import NO_WAIVERS, Waiver, Waivers
from tests.reference.cases import check_of

RULE, TURNS = "timber_brb.stated_force", "timber_brb.connection_buckling"
SOFT = with_values(KIND.example, {"ends.gusset_stiffness_knm_per_rad": 2000})  # fails at 1.9 times yield, by 1 %


def doubted(result):
    return any(check["rule"] == RULE for check in result["checks"])


def test_the_reason_names_the_rule_that_would_fail():
    plain, stated = check_members([SOFT, SOFT | {"loading": {"max_compression_kn": 640}}])
    assert (plain["verdict"], plain["governing"], stated["verdict"]) == ("fail", TURNS, "incomplete")
    assert check_of(stated, RULE)["reason"] == (
        f"The given peak force is only 1.03 times the yield force, and {TURNS} would fail at the default "
        "overstrength. A bilinear analysis underestimates the force."
    )
    assert "loading.overstrength" not in stated["defaults"]


def test_the_thresholds():
    cases = {(1.69, 0.011): True, (1.7, 0.03): False, (1.69, 0.01): False, (1.25, 0.01): False}
    cases |= {(1.24, 0.0012): True, (1.0, 0.0011): False}
    members = [SOFT | {"loading": {"overstrength": alpha, "max_strain": strain}} for alpha, strain in cases]
    assert [doubted(result) for result in check_members(members)] == list(cases.values())


def test_a_brace_that_passes_at_the_default_may_state_less():
    (result,) = check_members([KIND.example | {"loading": {"max_compression_kn": 640}}])
    assert (result["verdict"], doubted(result)) == ("pass", False)


@pytest.mark.parametrize("waived", [RULE, TURNS])
def test_a_waiver_of_either_rule_serves_only_its_mark(waived):
    members = [SOFT | {"mark": mark, "loading": {"overstrength": 1.4}} for mark in "AB"]
    results = check_members(members, Waivers([Waiver(waived, "Tested", "A")]))
    assert [(result["verdict"], result["waived"]) for result in results] == [("pass", 1), ("incomplete", 0)]


@pytest.mark.parametrize(
    ("loading", "strain", "verdict"),
    [
        ({"overstrength": 1.4}, 0.02, "incomplete"),
        ({"overstrength": 1.4}, 0.005, "pass"),
        ({"max_compression_kn": 640}, 0.02, "fail"),  # a run keeps the default overstrength
    ],
)
def test_in_a_run_the_measured_strain_decides(loading, strain, verdict):
    case = Case({}, {"core_strain": strain, "peak_force_kn": 700, "fatigue_damage": 0.1})
    assert check_on_cases(SOFT | {"loading": loading}, [case], NO_WAIVERS)["verdict"] == verdict
