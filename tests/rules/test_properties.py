"""What holds for every kind, on random valid members, alone and with random demands from runs."""

import json
import math
import random
from functools import partial

import numpy as np
import pytest

from rules.engine import DoubtRule, Procedure, Role
from rules.engine.cases import batch_with, check_cases
from rules.engine.messages import verbatim
from rules.engine.printing import substituted
from rules.members import check_members, member_faults
from rules.registry import all_rules, kinds
from tests.calc.read_latex import read_latex
from tests.rules.generators import random_cases, random_members


@pytest.fixture(scope="module", params=kinds())
def kind(request):
    return kinds()[request.param]


@pytest.fixture(scope="module")
def members(kind):
    return random_members(kind, seed=1, count=400)


@pytest.fixture(scope="module")
def placed(kind, members):
    """Members, each with its cases."""
    rng = random.Random(2)
    return [(member, random_cases(kind, rng, 3)) for member in members[:60] if kind.behaviour]


@pytest.fixture(scope="module")
def placed_results(kind, placed):
    return [check_cases(kind, member, cases, {}) for member, cases in placed]


@pytest.fixture(scope="module")
def results(members, placed_results):
    return check_members(members) + placed_results


def test_the_example_is_valid_and_passes(kind):
    assert member_faults([kind.example]) == []
    assert check_members([kind.example])[0]["verdict"] == "pass"


def test_the_members_reach_every_rule_and_both_verdicts(kind, results):
    assert {"pass", "fail"} <= {result["verdict"] for result in results}
    judged = {c["rule"] for result in results for c in result["checks"] if c["verdict"] in ("pass", "fail")}
    doubted = {c["rule"] for result in results for c in result["checks"] if all_rules()[c["rule"]].quiet}
    assert judged | doubted == {rule.id for rule in kind.rules}


def test_results_are_plain_json_without_nan_or_infinity(results):
    assert json.loads(json.dumps(results, allow_nan=False)) == results


def test_only_a_sound_demand_within_a_sound_capacity_passes(results):
    for check in (check for result in results for check in result["checks"]):
        demand, capacity, ratio = check["demand"], check["capacity"], check["ratio"]
        if check["verdict"] not in ("pass", "fail"):
            continue
        if demand is None or capacity is None or demand < 0 or capacity <= 0:
            assert (check["verdict"], ratio) == ("fail", None)
            assert check["reason"]
        else:
            assert ratio == pytest.approx(demand / capacity, rel=1e-12, abs=0)
            assert (check["verdict"] == "pass") == (ratio <= 1)


def test_verdict_and_governing_rule_follow_from_the_checks(results):
    for result in results:
        checks = [check for check in result["checks"] if not check.get("advisory")]
        verdicts = {check["verdict"] for check in checks} - {"not_applicable"}
        assert result["verdict"] == ("fail" if "fail" in verdicts else "pass" if verdicts == {"pass"} else "incomplete")
        candidates = [
            check
            for check in checks
            if check["verdict"] == "fail"
            or (check["verdict"] == "pass" and all_rules()[check["rule"]].role is Role.DECIDING)
        ]
        worst = max(candidates, key=lambda check: math.inf if check["ratio"] is None else check["ratio"], default={})
        assert (result["governing"], result["ratio"]) == (worst.get("rule"), worst.get("ratio"))


def test_a_member_alone_gets_exactly_the_result_it_gets_in_a_batch(members, results):
    for member, result in zip(members[:100], results, strict=False):
        assert check_members([member]) == [result]


def test_each_rule_is_as_bad_as_in_its_worst_case_alone_and_names_it(kind, placed, placed_results):
    order = ["not_applicable", "pass", "not_checked", "fail"]

    def severity(check):
        return order.index(check["verdict"]), math.inf if check["ratio"] is None else check["ratio"]

    for (member, cases), result in zip(placed[:30], placed_results, strict=False):
        alone = [check_cases(kind, member, [case], {})["checks"] for case in cases]
        assert {check["rule"] for check in result["checks"]} == {check["rule"] for checks in alone for check in checks}
        for check in result["checks"]:
            each = [other for checks in alone for other in checks if other["rule"] == check["rule"]]
            assert severity(check) == max(map(severity, each))
            assert check == each[check.get("run", 0)]


def test_a_breakdown_fails_every_rule_fed_by_the_runs_even_if_waived(kind, placed):
    waivers = {rule.id: ["accepted"] for rule in kind.rules}
    for member, (first, second, _) in placed[:30]:
        result = check_cases(kind, member, [first, second._replace(breakdown=verbatim("fell"))], waivers)
        fed = [check for check in result["checks"] if "run" in check]
        assert result["verdict"] == "fail"
        assert {(check["verdict"], check["ratio"]) for check in fed} == {("fail", None)}


def test_a_member_that_barely_moved_has_sound_demands(kind):
    [case] = random_cases(kind, random.Random(0), 1)
    at_rest = case._replace(observed=dict.fromkeys(case.observed, 1e-12), breakdown=None)
    assert check_cases(kind, kind.example, [at_rest], {})["verdict"] == "pass"


def value_in(batch, term):
    values = batch[term]
    return values[:, 0].tolist() if values.ndim == 2 else values.item()


def holds_procedure(term, batch):
    return isinstance(term, Procedure) or any(holds_procedure(part, batch) for part in term.parts(batch))


def test_substituted_formulas_read_back_to_the_computed_numbers(kind, members, placed):
    formulas = [(quantity.when, quantity.definition) for quantity in kind.quantities]
    numeric = [rule for rule in kind.rules if not issubclass(rule, DoubtRule)]
    formulas += [(rule.applies, term) for rule in numeric for term in (rule.demand, rule.capacity)]
    unread = {term for _, term in formulas}
    batches = [kind.batch_of(member) for member in members[:100]]
    for batch in batches + [batch_with(kind, member, cases[:1]) for member, cases in placed[:30]]:
        for when, term in formulas:
            if not np.all(batch.get(when)) or batch.get(term) is None:
                continue
            unread.discard(term)
            if not holds_procedure(term, batch):
                printed = substituted(term, batch, partial(value_in, batch), digits=17)
                expected = pytest.approx(value_in(batch, term), rel=1e-9, abs=0, nan_ok=True)
                assert read_latex(printed) == expected, f"{term}: {printed}"
    assert not [str(term) for term in unread]
