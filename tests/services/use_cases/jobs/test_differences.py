"""A replay compares meaning, not wording."""

import pytest

from services.use_cases.jobs.differences import changed_rules, differences

BRITTLE = {"id": "k.brittle", "message": "It splits."}
LONG, WIDE = ({"id": "k.untested", "field": field, "message": "Untested."} for field in ("length_mm", "width_mm"))


def check(rule, verdict="pass", **more):
    return {"rule": rule, "version": 1, "verdict": verdict} | more


def paths(stored, now, upgraded):
    return [difference.path for difference in differences(stored, now, upgraded=upgraded)]


@pytest.mark.parametrize("upgraded", [False, True])
def test_wording_and_the_order_of_warnings_are_no_difference(upgraded):
    def result(text, warnings):
        member = {"checks": [check("k.a", reason=text)], "hints": [{"note": text, "message": text}], "hints_note": text}
        warnings = [warning | {"message": text} for warning in warnings]
        runs = [{"ground": {"name": text}}]
        return {"members": [member], "runs": runs, "warnings": warnings, "not_checked": {"k": [text]}}

    assert paths(result("Old", [BRITTLE, LONG, WIDE]), result("New", [WIDE, LONG, BRITTLE]), upgraded) == []


@pytest.mark.parametrize(
    ("stored", "now", "path"),
    [
        ({"a": {}}, {"a": {"weight_kn": 1}}, "a.weight_kn"),
        ({"warnings": [LONG]}, {"warnings": [BRITTLE, LONG]}, "warnings[k.brittle]"),
        ({"warnings": [LONG]}, {"warnings": [LONG | {"value": 9}]}, "warnings[k.untested:length_mm].value"),
        ({"checks": [check("k.a")]}, {"checks": [check("k.b", "not_applicable"), check("k.a")]}, "checks[k.b]"),
    ],
)
def test_an_addition_counts_unless_a_later_release_made_it_and_a_loss_always_counts(stored, now, path):
    assert (paths(stored, now, upgraded=False), paths(stored, now, upgraded=True)) == ([path], [])
    assert paths(now, stored, upgraded=True) == [path]


@pytest.mark.parametrize(
    ("stored", "now", "path"),
    [
        *(({"checks": []}, {"checks": [check("k.b", v)]}, "checks[k.b]") for v in ("fail", "not_checked", "pass")),
        ({"checks": [check("k.a")]}, {"checks": [check("k.a", "not_applicable")]}, "checks[k.a].verdict"),
        ({"warnings": [LONG]}, {"warnings": [WIDE]}, "warnings[k.untested:length_mm]"),
        ({"warnings": [BRITTLE, BRITTLE]}, {"warnings": [BRITTLE]}, "warnings[k.brittle#2]"),
        ({"ratio": None}, {"ratio": 0.5}, "ratio"),
        ({"members": []}, {"members": [{"mark": "B1"}]}, "members[0]"),
        ({"a": {"name": "x"}}, {"a": {"name": "y"}}, "a.name"),
        ({"quantities": {"note": 1}}, {"quantities": {"note": 2}}, "quantities.note"),
    ],
)
def test_a_later_release_is_forgiven_nothing_else(stored, now, path):
    assert paths(stored, now, upgraded=True) == [path]


def test_the_version_of_a_rule_that_is_not_listed_is_compared():
    first = {"checks": [check("k.a")]}
    second, third = (first | {"rule_versions": {"k.a": 1, "k.quiet": version}} for version in (1, 2))
    assert changed_rules(first, second) == [{"rule": "k.quiet", "stored": None, "now": 1}]
    assert changed_rules(second, third) == [{"rule": "k.quiet", "stored": 1, "now": 2}]
    assert paths(second, third, upgraded=False) == []


@pytest.mark.parametrize("upgraded", [False, True])
def test_a_code_counts_where_both_sides_have_one_and_arguments_never_do(upgraded):
    uncoded, coded = check("k.a", reason="Old"), check("k.a", reason="New", code="a", arguments={"value": 1})
    assert paths(uncoded, coded, upgraded) == paths(coded, uncoded, upgraded) == []
    assert paths(coded, coded | {"arguments": {"value": 2}}, upgraded) == []
    assert paths(coded, coded | {"code": "b"}, upgraded) == ["code"]
