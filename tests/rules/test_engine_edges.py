"""The engine at the ends of its ranges, and in the words that it gives there."""

import math

import numpy as np
import pytest

from rules.catalogue import describe_field
from rules.engine import Bounds, Choose, Constant, Dimension, Input, Limit, Observed
from rules.engine.cases import Case, check_cases
from rules.engine.printing import symbolic
from rules.engine.results import member_results
from rules.members import member_faults
from rules.registry import kinds
from tests.rules import test_engine as tie
from tests.rules.generators import changed
from tests.rules.test_engine import BAR, extra, force, kind_of, rule, run, strength, welded

SEEN = Observed("force_kn", "N", "Measured force")
RUBBER = kinds()["rubber_damper"].example


def checked(declared, forces_kn, waivers):
    cases = [Case({"run": n}, {"force_kn": value}) for n, value in enumerate(forces_kn)]
    return check_cases(kind_of(SEEN, declared), {"force_kn": 1}, cases, waivers)["checks"][0]


@pytest.mark.parametrize(("capacity", "waivers"), [(strength, {"bar": ["agreed"]}), (extra, {})])
def test_one_broken_run_among_sound_ones_fails_a_rule_that_is_waived_or_has_no_limit(capacity, waivers):
    check = checked(rule("bar", SEEN, capacity), [1, math.nan, 2], waivers)
    assert (check["verdict"], check["run"]) == ("fail", 1)


def test_a_rule_without_a_limit_shows_its_largest_demand():
    check = checked(rule("bar", SEEN, extra), [1, 3, 2], {})
    assert (check["verdict"], check["demand"]) == ("not_checked", 3)


@pytest.mark.parametrize(
    ("force_kn", "reason"),
    [(1, "there is no capacity"), (0, "there is no capacity"), (-1, "the demand is infinite or undefined")],
)
def test_a_failure_without_a_ratio_says_which_side_is_at_fault(force_kn, reason):
    assert run([BAR], force_kn=force_kn, strength_kn=0)["checks"][0]["reason"] == reason


def test_a_rule_that_rests_on_another_still_names_the_input_that_it_lacks():
    checks = run([BAR, rule("weld", capacity=extra, rests_on=BAR)], force_kn=1)["checks"]
    assert checks[1]["reason"] == "needs weld.strength_kn"


def test_zero_is_reported_without_a_sign():
    assert str(run([rule("bar", -1 * force)], force_kn=0)["checks"][0]["demand"]) == "0.0"
    assert str(force + -0.0) == "force_kn + 0"


def test_a_constant_is_given_in_the_unit_of_its_name():
    assert run([rule("bar", capacity=Constant("limit_kn", "L", "Limit", 8))], force_kn=2)["ratio"] == 0.25


def test_zero_is_not_less_than_zero():
    rules = [rule("pushed", applies=force < 0)]
    assert [run(rules, force_kn=value)["verdict"] for value in (0, -1)] == ["incomplete", "fail"]


@pytest.mark.parametrize(("tested", "words"), [((-10, -5), "(-10 to -5)"), ((-5, -5), "(-5)")])
def test_only_the_members_outside_a_tested_range_are_warned_even_below_zero(tested, words):
    kind = kind_of(BAR, Input("cold_c", "T", "Temperature", Bounds(at_least=-50), tested=tested))
    [(_, batch)] = kind.batches([{"force_kn": 1, "cold_c": value} for value in (*tested, -4)])
    warnings = [[warning["message"] for warning in result["warnings"]] for result in member_results(kind, batch, {})]
    assert warnings == [[], [], [f"cold_c is outside the tested range {words}."]]


def test_a_choice_of_terms_reads_as_a_sentence_and_prints_as_cases():
    assert symbolic(Choose(welded, force, 2)) == (
        r"\begin{cases} N & \text{welded is true} \\ 2 & \text{otherwise} \end{cases}"
    )
    assert str(Choose(welded, force, 2)) == "(force_kn if welded is true, else 2)"


@pytest.mark.parametrize(
    ("bounds", "value", "message"),
    [
        (Bounds(at_least=1, at_most=9, whole=True), 1, None),
        (Bounds(at_least=1, at_most=9, whole=True), 9, None),
        (Bounds(below=90), 90, "must be greater than 0 and less than 90, not 90"),
        (Bounds(at_most=1), 10**15, "must be greater than 0 and at most 1, not 1000000000000000"),
        (Bounds(), -1e16, "must have an absolute value between 1e-15 and 1e+15, not -1e+16"),
        (Bounds(), 1e-16, "must have an absolute value between 1e-15 and 1e+15, not 1e-16"),
        (Bounds(), "x" * 58, f'must be a number, not "{"x" * 58}"'),
    ],
)
def test_a_value_at_the_end_of_its_bounds(bounds, value, message):
    assert bounds.fault(value) == message


def test_a_mark_may_have_200_characters():
    assert [index for index, _ in member_faults([RUBBER | {"mark": "M" * n} for n in (200, 201)])] == [1]


def test_every_unknown_field_is_named():
    assert [fault.path for _, fault in member_faults([RUBBER | {"one": 1, "two": 2}])] == ["one", "two"]


def test_no_more_than_a_thousand_broken_limits_are_listed():
    assert len(member_faults([changed(RUBBER, {"hysteretic.post_yield_modulus_mpa": 5})] * 1001)) == 1000


def test_practical_sizes_run_from_the_largest_down():
    assert Dimension(force, (2, 8, 4)).near(np.array([3.0])).tolist() == [[8, 4, 2]]
    assert Dimension(force, step=5).near(np.array([301.0])).tolist() == [list(range(500, 95, -5))]


def test_the_catalogue_gives_a_field_its_own_limits_origin_and_tested_range():
    depth = Input("depth_mm", "D", "Depth", default=3, origin="assumed", tested=(2, 4))
    kind = kind_of(depth, Limit(depth <= 9), Limit(force <= strength))
    number, choice, flag = (describe_field(kind, field) for field in (depth, tie.grade, welded))
    assert (number["limits"], number["origin"], number["tested"]) == (["depth_mm ≤ 9"], "assumed", "2 to 4")
    assert [field["type"] for field in (number, choice, flag)] == ["number", "choice", "boolean"]
