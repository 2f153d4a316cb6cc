"""How doubts, waivers and breakdowns combine into a verdict, on small made-up kinds."""

import math

import pytest

from rules.engine import ALWAYS, DoubtRule, Finding, Implausible, Input, Observed, OnlyIf, Role
from rules.engine.at_default import FailsAtDefault
from rules.engine.cases import Case, governing_of
from rules.engine.messages import Message
from rules.engine.results import member_results
from rules.engine.verdicts import severity, with_checks
from tests.rules.test_engine import BAR, extra, force, kind_of, rule, run, strength, verdicts

ODD = Finding(ALWAYS, Message("tie.odd", "It is {force} kN."), force=force)


def doubt(*findings):
    return type("Doubt", (DoubtRule,), {"id": "doubt", "version": 1, "title": "", "source": "", "doubts": findings})


@pytest.mark.parametrize(("force_kn", "expected"), [(5, ["incomplete", "not_checked"]), (20, ["fail", "fail"])])
def test_a_doubt_stops_a_pass_and_never_hides_a_failure(force_kn, expected):
    assert verdicts(run([rule("bar", doubts=(ODD,))], force_kn=force_kn)) == expected


def test_a_doubt_shows_each_value_in_its_own_unit():
    assert run([doubt(ODD)], force_kn=5)["checks"][0]["reason"] == "It is 5 kN."


def test_a_term_cannot_be_left_out_by_a_value():
    with pytest.raises(TypeError, match="variant"):
        run([rule("bar", OnlyIf(force > 0, force, Message("tie.a_test", "a test")))], force_kn=1)


def test_a_rule_is_not_checked_if_it_is_not_known_whether_it_applies():
    assert verdicts(run([BAR, rule("weld", applies=extra > 1)], force_kn=1)) == ["incomplete", "pass", "not_checked"]


def test_a_quiet_rule_that_does_not_apply_does_not_fail():
    assert run([BAR, rule("quiet", 100 * force, applies=force > 2e3, quiet=True)], force_kn=1)["verdict"] == "pass"


@pytest.mark.parametrize("first", [rule("bar", applies=force > 100e3), rule("bar", applies=~ALWAYS)])
def test_a_waived_rule_that_does_not_apply_takes_no_support_away(first):
    result = run([first, rule("second", force / 4, rests_on=first)], ["bar"], force_kn=20)
    assert verdicts(result) == ["pass", "not_applicable", "pass"]


def test_only_the_member_whose_rule_is_waived_loses_its_support():
    kind = kind_of(BAR, second := rule("second", force / 4, rests_on=BAR), rule("third", force / 4, rests_on=second))
    [(_, batch)] = kind.batches([{"force_kn": 20}] * 2)
    waived, plain = member_results(kind, batch, {"bar": ["agreed", None], "second": [None, None]})
    assert verdicts(waived) == ["incomplete", "waived", "not_checked", "not_checked"]
    assert verdicts(plain) == ["fail", "fail", "pass", "pass"]


def test_a_breakdown_leaves_the_ratios_of_the_other_cases_alone():
    seen = Observed("force_kn", "N", "Measured force")
    cases = [Case({}, {"force_kn": 5}), Case({}, {"force_kn": math.nan})]
    sound, broken = governing_of(kind_of(seen, rule("bar", seen)), {"force_kn": 1}, cases, {"bar": [None]})
    assert (sound.ratio, broken.ratio) == (0.5, math.inf)
    sound, broken = governing_of(kind_of(seen, rule("bar", seen, extra)), {"force_kn": 1}, cases, {})
    assert (sound, broken) == ((0, None, True), (math.inf, "bar", False))


def test_the_worst_of_the_added_checks_counts():
    passed, doubted = run([BAR], force_kn=1), run([doubt(ODD)], force_kn=1)
    assert with_checks(passed, passed["checks"] + doubted["checks"])["verdict"] == "incomplete"


@pytest.mark.parametrize(("verdict", "first"), [("fail", 0.1), ("waived", 0.1), ("not_checked", None)])
def test_having_no_ratio_is_the_worst_failure_and_the_mildest_doubt(verdict, first):
    checks = [{"verdict": verdict, "ratio": ratio} for ratio in (None, 0.1, None)]
    assert min(checks, key=severity)["ratio"] == first


def test_only_a_deciding_rule_that_passes_now_and_fails_at_the_default_is_named():
    factor = Input("factor", "k", "Factor", default=3)
    understated = FailsAtDefault(factor < 3, [factor], Message("tie.low", "{value}: {rules}"), factor)
    rules = [
        rule("turns", factor * force),
        rule("holds", factor * force, 2 * strength),
        rule("advises", factor * force, role=Role.ADVISORY),
        rule("lacks", factor * force, extra),
    ]
    kind = kind_of(factor, *rules, doubt(understated))
    [(_, batch)] = kind.batches([{"force_kn": force_kn, "factor": 1.5} for force_kn in (5, 1)])
    strained, idle = (result["checks"][-1] for result in member_results(kind, batch, {}))
    assert (strained["reason"], idle["rule"]) == ("1.5: turns", "lacks")


@pytest.mark.parametrize(
    "declared", [Input("gap_mm", "g", "Gap", plausible=(1, 2)), Implausible(ALWAYS, Message("tie.odd", "It is odd."))]
)
def test_a_range_or_a_finding_alone_gives_a_kind_its_rule_on_plausible_inputs(declared):
    assert kind_of().rules == []
    assert [each.id for each in kind_of(declared).rules] == ["tie.plausible_inputs"]
