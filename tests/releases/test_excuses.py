"""A raised version excuses that rule's own differences, and no others."""

from copy import deepcopy

import pytest

from rules.engine.paths import with_values
from services.use_cases.jobs.differences import changed_rules, differences
from tests.releases.excuses import unexcused


def check(rule, ratio, verdict="pass"):
    return {"rule": rule, "version": 1, "verdict": verdict, "ratio": ratio}


def member():
    judged = {"verdict": "pass", "governing": "k.a", "ratio": 0.8, "checks": [check("k.a", 0.8), check("k.b", 0.5)]}
    return judged | {"quantities": {"force_kn": 400}, "warnings": [{"id": "k.brittle"}]}


STORED = {"verdict": "pass", "summary": {"members": 2, "pass": 2, "fail": 0}, "members": [member(), member()]}
RAISED = {"members[0].checks[1].version": 2, "members[1].checks[1].version": 2, "members[0].checks[1].ratio": 0.6}
FAILS = RAISED | {
    "members[0].checks[1].ratio": 1.2,
    "members[0].checks[1].verdict": "fail",
    "members[0].governing": "k.b",
    "members[0].ratio": 1.2,
    "members[0].verdict": "fail",
    "summary.pass": 1,
    "summary.fail": 1,
    "verdict": "fail",
}


def left_by(changes):
    now = with_values(deepcopy(STORED), changes)
    found = [each._asdict() for each in differences(STORED, now, upgraded=True)]
    assert found
    return unexcused({"differences": found, "changed_rules": changed_rules(STORED, now)}, STORED)


def with_new(verdict):
    return {"members[0].checks": [*member()["checks"], check("k.new", 0.1, verdict)]}


@pytest.mark.parametrize(
    "changes", [RAISED, FAILS, with_new("pass"), with_new("not_checked") | {"members[0].verdict": "incomplete"}]
)
def test_a_rule_excuses_its_checks_and_what_follows_from_them(changes):
    assert left_by(changes) == []


@pytest.mark.parametrize(
    ("changes", "other", "left"),
    [
        (FAILS, {"members[0].checks[0].ratio": 0.7}, "members[0].checks[k.a].ratio"),
        (FAILS, {"members[0].quantities.force_kn": 401}, "members[0].quantities.force_kn"),
        (FAILS, {"members[0].warnings": []}, "members[0].warnings[k.brittle]"),
        (FAILS, {"members[1].verdict": "fail"}, "members[1].verdict"),
        (FAILS, {"members[1].ratio": 0.7}, "members[1].ratio"),
        (FAILS, {"summary.members": 3}, "summary.members"),
        (RAISED, {"members[0].ratio": 0.7}, "members[0].ratio"),
        (RAISED, {"verdict": "fail"}, "verdict"),
        (RAISED, {"summary.pass": 1}, "summary.pass"),
        (with_new("pass"), {"members[0].verdict": "fail"}, "members[0].verdict"),
        ({}, {"members[0].checks[1].ratio": 0.6}, "members[0].checks[k.b].ratio"),
    ],
)
def test_it_excuses_nothing_else(changes, other, left):
    assert left_by(changes | other) == [left]
