"""How the results of several runs become one, on a small made-up kind."""

import math
from types import SimpleNamespace

import pytest

from rules.engine import Bounds, Caution, Constant, Exceeded, Kind, Observed, Quantity, Rule
from rules.engine.cases import Case, check_cases
from rules.engine.messages import verbatim

NAMES = ("a", "b", "c")
SEEN = [Observed(name, name, name, Bounds(at_least=0, at_most=100)) for name in NAMES]
LIMITS = [Constant(f"{name}_limit", "L", "Limit", value) for name, value in zip(NAMES, (1, 1, 10), strict=True)]
DECLARED = {"version": 1, "title": "Made up", "source": "made up", "unit": ""}
RULES = [
    type(seen.name, (Rule,), DECLARED | {"id": seen.name, "demand": seen, "capacity": limit})
    for seen, limit in zip(SEEN, LIMITS, strict=True)
]
DECLARATIONS = [
    *SEEN,
    *RULES,
    *(Quantity(f"shown_{seen.name}", "Q", "As observed", seen) for seen in SEEN),
    Caution("a_exceeded", Exceeded(RULES[0]), "Too much."),
]
KIND = Kind(
    name="tie", title="Tie", source="made up", not_checked=(), example={}, modules=[SimpleNamespace(all=DECLARATIONS)]
)


def checked(*runs, waive=(), breakdown=None):
    cases = [Case({"run": n}, dict(zip(NAMES, run, strict=True)), breakdown) for n, run in enumerate(runs)]
    return check_cases(KIND, {}, cases, {rule: ["agreed"] for rule in waive})


@pytest.mark.parametrize(
    ("other", "leading", "governing"),
    [
        pytest.param((0.9, 0, 0), (0, 1.1, 0), "b", id="a failure before a pass"),
        pytest.param((2, 0, 0), (0, 101, 0), "b", id="no ratio before any ratio"),
        pytest.param((0, 0.9, 8), (0.9, 0, 0), "a", id="of equal ratios, the earlier rule"),
        pytest.param((0.9, 0, 4), (0.9, 0.5, 0), "a", id="then the next largest ratio, not demand"),
        pytest.param((0.9, 0.4, 1), (0.9, 0.5, 0), "a", id="the next largest before the smallest"),
        pytest.param((0.9, 0.5, 0), (0.9, 0.5, 1), "a", id="then the one after"),
    ],
)
def test_the_quantities_are_those_of_the_governing_run_in_any_order(other, leading, governing):
    for runs in ((other, leading), (leading, other)):
        result = checked(*runs)
        assert (result["governing"], result["quantities"]) == (governing, checked(leading)["quantities"])


def test_of_equal_ratios_in_one_run_the_earlier_rule_governs():
    assert checked((0.5, 0.5, 5))["governing"] == "a"


def test_a_waiver_counts_once_however_many_the_runs_and_shows_the_worst():
    result = checked((2, 0, 0), (3, 0, 0), (0, 0, 0), waive=["a"])
    assert (result["verdict"], result["waived"]) == ("pass", 1)
    assert (result["checks"][0]["ratio"], result["checks"][0]["run"]) == (3, 1)


def test_nothing_governs_when_all_is_waived():
    result = checked((0, 0, 0), waive=NAMES)
    assert (result["waived"], result["governing"], result["ratio"]) == (3, None, None)


@pytest.mark.parametrize(("a", "ratio"), [(-1e-9, None), (0, 0), (100, 100), (100.001, None)])
def test_the_range_of_a_measurement_includes_its_ends(a, ratio):
    assert checked((a, 0, 0))["checks"][0]["ratio"] == ratio


def test_a_measurement_that_means_nothing_is_shown_as_null():
    assert checked((math.inf, 0.5, math.nan))["checks"][0]["observed"] == {"a": None, "b": 0.5, "c": None}
    assert checked((0.5, 0.5, 5), breakdown=verbatim("collapsed"))["checks"][0]["observed"] == dict.fromkeys(NAMES)


@pytest.mark.parametrize(("a", "warnings"), [(1, []), (1.000001, ["a_exceeded"])])
def test_a_rule_is_exceeded_only_when_it_fails(a, warnings):
    assert [warning["id"] for warning in checked((a, 0, 0))["warnings"]] == warnings
