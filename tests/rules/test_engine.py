"""The engine, on small made-up kinds."""

import math
from types import SimpleNamespace

import pytest

from calc.equation import equation, largest, total
from rules.engine import Bounds, Choice, Flag, Formula, Input, Kind, Limit, Role, Rows, Rule
from rules.engine.limits import limit_faults
from rules.engine.printing import substituted, symbolic
from rules.engine.results import member_results
from rules.engine.verdicts import worst
from rules.members import member_faults
from tests.calc.read_latex import read_latex

force = Input("force_kn", "N", "Force", Bounds(at_least=-100))
strength = Input("strength_kn", "R", "Strength", Bounds(at_least=-100), default=10)
extra = Input("weld.strength_kn", "W", "Weld strength", optional=True)
welded = Flag("welded", "Welded", default=False)
grade = Choice("grade", "Grade", ("mild", "high"), default="mild")
FIELDS = [force, strength, extra, welded, grade]


def rule(name, demand=force, capacity=strength, **more):
    declared = {"id": name, "version": 1, "title": name, "source": "made up", "unit": "kN"}
    return type(name, (Rule,), declared | {"demand": demand, "capacity": capacity} | more)


def kind_of(*declarations):
    module = SimpleNamespace(declarations=[*FIELDS, *declarations])
    return Kind(name="tie", title="Tie", source="made up", not_checked=(), example={}, modules=[module])


def run(rules, waive=(), **member):
    kind = kind_of(*rules)
    [result] = member_results(kind, kind.batch_of(member), {name: ["agreed"] for name in waive})
    return result


def verdicts(result):
    return [result["verdict"], *(check["verdict"] for check in result["checks"])]


BAR = rule("bar")
WELD = rule("weld", capacity=extra, applies=welded)


@pytest.mark.parametrize(
    ("member", "waive", "expected"),
    [
        ({"force_kn": 10}, (), ["pass", "pass", "not_applicable"]),
        ({"force_kn": 10.000000000001}, (), ["fail", "fail", "not_applicable"]),
        ({"force_kn": 5, "welded": True}, (), ["incomplete", "pass", "not_checked"]),
        ({"force_kn": 20, "welded": True}, (), ["fail", "fail", "not_checked"]),
        ({"force_kn": 5, "welded": True}, ["weld"], ["pass", "pass", "waived"]),
        ({"force_kn": 20, "welded": True}, ["bar"], ["incomplete", "waived", "not_checked"]),
        ({"force_kn": 5}, ["weld"], ["pass", "pass", "not_applicable"]),
    ],
)
def test_five_verdicts(member, waive, expected):
    result = run([BAR, WELD], waive, **member)
    assert verdicts(result) == expected
    assert result["waived"] == expected.count("waived")


def test_a_waived_check_shows_its_numbers_and_reason_but_does_not_govern():
    result = run([BAR, rule("half", force / 4)], ["bar"], force_kn=20)
    assert result["checks"][0] == {
        "rule": "bar", "version": 1, "verdict": "waived", "demand": 20, "capacity": 10, "unit": "kN", "ratio": 2,
        "reason": "agreed",
    }  # fmt: skip
    assert (result["verdict"], result["governing"], result["ratio"]) == ("pass", "half", 0.5)


def test_a_waiver_holds_for_its_own_member_only():
    kind = kind_of(BAR)
    [(_, batch)] = kind.batches([{"force_kn": 20}] * 2)
    assert [result["verdict"] for result in member_results(kind, batch, {"bar": [None, "agreed"]})] == ["fail", "pass"]


def test_a_missing_input_is_named():
    assert run([WELD], force_kn=1, welded=True)["checks"][0]["reason"] == "needs weld.strength_kn"


def test_nothing_checked_is_no_pass():
    result = run([WELD], force_kn=1)
    assert (result["verdict"], result["governing"], worst([])) == ("incomplete", None, "incomplete")


def test_a_rule_may_apply_by_value():
    rules = [BAR, rule("heavy", capacity=extra, applies=force > strength / 2)]
    assert [run(rules, force_kn=value)["verdict"] for value in (5, 6)] == ["pass", "incomplete"]


@pytest.mark.parametrize(
    ("demand", "capacity"),
    [(force, 0 * strength), (0 * force, 0 * strength), (force, -1 * strength), (-1 * force, -1 * strength),
     (-1 * force, strength), (force / 0, strength), (0 * force / 0, strength), (force, strength / 0),
     (force, 0 * strength / 0)],
    ids=str,
)  # fmt: skip
def test_what_is_unsound_fails_and_governs(demand, capacity):
    result = run([rule("large", 1e9 * force), rule("unsound", demand, capacity)], force_kn=1)
    assert verdicts(result) == ["fail", "fail", "fail"]
    assert (result["governing"], result["ratio"], result["checks"][1]["ratio"]) == ("unsound", None, None)


@pytest.mark.parametrize(("value", "verdict", "governing"), [(9, "pass", "half"), (11, "fail", "scope")])
def test_a_scope_rule_governs_only_when_it_fails(value, verdict, governing):
    result = run([rule("scope", role=Role.SCOPE), rule("half", force / 2)], force_kn=value)
    assert (result["verdict"], result["governing"]) == (verdict, governing)


def test_advisory_checks_decide_nothing():
    advice = [rule("tight", 9 * force, role=Role.ADVISORY), rule("open", capacity=extra, role=Role.ADVISORY)]
    result = run([BAR, *advice], force_kn=5)
    assert (verdicts(result), result["governing"]) == (["pass", "pass", "fail", "not_checked"], "bar")
    assert [check.get("advisory") for check in result["checks"]] == [None, True, True]


@pytest.mark.parametrize(
    ("value", "waive", "expected"),
    [
        (20, (), ["fail", "fail", "pass", "pass"]),
        (5, ["bar"], ["pass", "waived", "pass", "pass"]),
        (20, ["bar"], ["incomplete", "waived", "not_checked", "not_checked"]),
        (20, ["bar", "second"], ["incomplete", "waived", "waived", "not_checked"]),
    ],
)
def test_a_rule_does_not_pass_on_a_waived_rule_that_fails(value, waive, expected):
    second = rule("second", force / 4, rests_on=BAR)
    result = run([BAR, second, rule("third", force / 4, rests_on=second)], waive, force_kn=value)
    assert verdicts(result) == expected
    assert all(c["reason"].startswith("depends on") for c in result["checks"] if c["verdict"] == "not_checked")


@equation
def group_strength(n, r):
    return total(n * r) - largest(r)


count = Input("rows[].count", "n", "Bolts", Bounds(whole=True))
each = Input("rows[].strength_kn", "r", "Strength of one")
BOLTS = rule("bolts", capacity=Formula(group_strength, count, each))
BOLTED = kind_of(Rows("rows", "Bolt rows", at_most=2), count, each, BOLTS, Limit(each <= strength))


def bolted(*rows):
    return {"kind": "tie", "mark": "T", "force_kn": 1, "rows": [{"count": n, "strength_kn": r} for n, r in rows]}


def test_lists_are_summed_for_each_member():
    members = [bolted((2, 3), (4, 5)), bolted((3, 7)), bolted((1, 9), (2, 1))]
    capacities = {
        position: result["checks"][0]["capacity"]
        for positions, batch in BOLTED.batches(members)
        for position, result in zip(positions, member_results(BOLTED, batch, {}), strict=True)
    }
    assert capacities == {0: 21, 1: 14, 2: 2}


def test_lists_print_as_sums():
    batch = BOLTED.batch_of(bolted((2, 3), (4, 5)))
    assert symbolic(BOLTS.capacity) == r"\sum\left(n \, r\right) - \mathrm{max}\left(r\right)"
    assert substituted(BOLTS.capacity, batch, lambda named: batch[named][:, 0].tolist()) == (
        r"2 \times 3000 + 4 \times 5000 - \mathrm{max}\left(3000, 5000\right)"
    )


def test_a_list_that_is_worked_out_in_line_prints_entry_by_entry():
    batch = BOLTED.batch_of(bolted((2, 3), (4, 5)))
    term = Formula(group_strength, count, each + 1000)
    assert read_latex(substituted(term, batch, lambda named: batch[named][:, 0].tolist())) == batch[term] == 26000


def test_a_limit_names_the_member_and_the_entry():
    [(_, batch)] = BOLTED.batches([bolted((1, 11), (1, 10)), bolted((1, 1), (1, 1)), bolted((1, 1), (1, 12))])
    assert list(limit_faults(BOLTED, batch)) == [
        (0, ("rows[0].strength_kn", "must be at most strength_kn = 10, not 11")),
        (2, ("rows[1].strength_kn", "must be at most strength_kn = 10, not 12")),
    ]


def test_a_limit_says_when_a_default_breaks_it():
    kind = kind_of(Limit(strength >= force))
    assert list(limit_faults(kind, kind.batch_of({"force_kn": 11}))) == [
        (0, ("strength_kn", "must be at least force_kn = 11, not its default of 10"))
    ]


@pytest.mark.parametrize(
    ("changes", "path", "message"),
    [
        ({"force_kn": "1"}, "force_kn", 'must be a number, not "1"'),
        ({"force_kn": True}, "force_kn", "must be a number, not true"),
        ({"force_kn": None}, "force_kn", "must be a number, not null"),
        ({"force_kn": math.nan}, "force_kn", "must be a finite number"),
        ({"force_kn": math.inf}, "force_kn", "must be a finite number"),
        ({"force_kn": 1e16}, "force_kn", "must have an absolute value between 1e-15 and 1e+15, not 1e+16"),
        ({"force_kn": -101}, "force_kn", "must be at least -100, not -101"),
        ({"weld": {"strength_kn": 0}}, "weld.strength_kn", "must be greater than 0, not 0"),
        ({"weld": []}, "weld", "must be an object, not a list"),
        ({"strenght_kn": 1}, "strenght_kn", "is not a known field; did you mean strength_kn?"),
        ({"welded": 1}, "welded", "must be true or false, not 1"),
        ({"grade": "Mild"}, "grade", 'must be one of mild, high, not "Mild"; did you mean mild?'),
        ({"mark": " "}, "mark", "must not be blank"),
        ({"mark": "a\0"}, "mark", "must not hold NUL or a lone surrogate"),
        ({"rows": {}}, "rows", "must be a list, not an object"),
        ({"rows": []}, "rows", "must have 1 to 2 entries, not 0"),
        (bolted(*[(1, 1)] * 3), "rows", "must have 1 to 2 entries, not 3"),
        ({"rows": [{"count": 1}]}, "rows[0].strength_kn", "is required"),
        (bolted((1, 1), (1.5, 1)), "rows[1].count", "must be a whole number, not 1.5"),
    ],
)
def test_a_bad_field_is_named_with_its_cause(changes, path, message):
    faults = []
    BOLTED.layout.find_faults(bolted((1, 1)) | changes, "", faults)
    assert faults == [(path, message)]


def test_a_member_needs_a_known_kind():
    faults = member_faults([7, {}, {"kind": []}, {"kind": "tie"}])
    assert [(index, fault.path) for index, fault in faults] == [(0, ""), (1, "kind"), (2, "kind"), (3, "kind")]


def test_faulty_declarations_are_refused():
    with pytest.raises(TypeError, match="declares no id"):
        type("Empty", (Rule,), {})
    with pytest.raises(TypeError, match="the unit must be one of"):
        rule("bar", unit="lbf")
    with pytest.raises(TypeError, match="needs a field and a message"):
        Limit(2 * force < strength)
    with pytest.raises(TypeError, match="combine conditions"):
        bool(force < strength)


@pytest.mark.parametrize("half", [{"field": extra}, {"message": "is required"}])
def test_a_limit_that_cannot_explain_itself_needs_both_a_field_and_a_message(half):
    with pytest.raises(TypeError, match="needs a field and a message"):
        Limit(extra.given, **half)
