"""What holds for every kind, on random valid members."""

import json
import math
from functools import partial

import numpy as np
import pytest

from rules.engine import Procedure, Role
from rules.engine.printing import substituted
from rules.members import check_members, member_faults
from rules.registry import all_rules, kinds
from tests.calc.read_latex import read_latex
from tests.rules.generators import random_members


@pytest.fixture(scope="module", params=kinds())
def kind(request):
    return kinds()[request.param]


@pytest.fixture(scope="module")
def members(kind):
    return random_members(kind, seed=1, count=400)


@pytest.fixture(scope="module")
def results(members):
    return check_members(members)


def test_the_example_is_valid_and_passes(kind):
    assert member_faults([kind.example]) == []
    assert check_members([kind.example])[0]["verdict"] == "pass"


def test_the_members_reach_every_rule_and_both_verdicts(kind, results):
    assert {"pass", "fail"} <= {result["verdict"] for result in results}
    judged = {c["rule"] for result in results for c in result["checks"] if c["verdict"] in ("pass", "fail")}
    assert judged == {rule.id for rule in kind.rules}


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


def value_in(batch, term):
    values = batch[term]
    return values[:, 0].tolist() if values.ndim == 2 else values.item()


def holds_procedure(term, batch):
    return isinstance(term, Procedure) or any(holds_procedure(part, batch) for part in term.parts(batch))


def test_substituted_formulas_read_back_to_the_computed_numbers(kind, members):
    formulas = [(quantity.when, quantity.definition) for quantity in kind.quantities]
    formulas += [(rule.applies, term) for rule in kind.rules for term in (rule.demand, rule.capacity)]
    unread = {term for _, term in formulas}
    for member in members[:100]:
        batch = kind.batch_of(member)
        for when, term in formulas:
            if not np.all(batch.get(when)) or batch.get(term) is None:
                continue
            unread.discard(term)
            if not holds_procedure(term, batch):
                printed = substituted(term, batch, partial(value_in, batch), digits=17)
                expected = pytest.approx(value_in(batch, term), rel=1e-9, abs=0, nan_ok=True)
                assert read_latex(printed) == expected, f"{term}: {printed}"
    assert not [str(term) for term in unread]
