"""What a comparison lists, on results that are written here."""

import pytest

from rules.comparison.differences import Revision, differences
from rules.comparison.pairing import Member
from rules.comparison.values import ANY_CHANGE, Direction, Value, changes, direction_of, leaves, values_of
from rules.engine import Input
from rules.engine.verdicts import worst
from rules.waivers import Waiver

RULES = ["tie.bar", "tie.weld", "job.drift", "job.doubt"]
VERDICTS = {"fail": "fail", "not_checked": "incomplete"}


def check(rule, verdict="pass", ratio=0.5, **more):
    return {"rule": rule, "verdict": verdict, "ratio": ratio, "demand": ratio, **more}


def result(*checks, **more):
    verdict = worst(["pass", *(VERDICTS.get(each["verdict"], "pass") for each in checks if "advisory" not in each)])
    waived = sum(each["verdict"] == "waived" for each in checks)
    judged = {"verdict": verdict, "ratio": None, "governing": None, "waived": waived, "checks": list(checks)}
    return {"mark": "T", "kind": "tie", "defaults": {}, "quantities": {}} | judged | more


def job(*members, checks=(), waivers=(), rules=RULES, **whole):
    listed = [Member(position, {"kind": each["kind"], "mark": "T"}, each) for position, each in enumerate(members)]
    return Revision(listed, result(*checks, mark="(job)", kind="job", **whole), {}, waivers, False, rules)


def compared(earlier, later, same_type=True):
    return differences(earlier, later, same_type=same_type)


def relaxed(earlier, later):
    return [
        (each["mark"], each.get("rule", each["path"]), each["code"]) for each in compared(earlier, later)["relaxed"]
    ]


FAILING, PASSING = check("job.drift", "fail", 2), check("job.drift")
BROKEN, SOUND = result(check("tie.bar", "fail", 2)), result(check("tie.bar"))


def test_the_job_fails_anew_only_on_a_new_rule_or_a_new_verdict():
    assert compared(job(checks=[FAILING]), job(checks=[FAILING]))["newly_failing"] == []
    assert len(compared(job(), job(verdict="incomplete"))["newly_failing"]) == 1


def test_the_job_is_fixed_only_by_another_of_its_type():
    earlier, later = job(checks=[FAILING]), job(checks=[PASSING])
    assert [(each["mark"], each["relaxed"]) for each in compared(earlier, later)["fixed"]] == [("(job)", False)]
    assert compared(earlier, later, same_type=False)["fixed"] == compared(later, later)["fixed"] == []


def test_a_waiver_on_the_job_marks_every_fix_as_relaxed():
    waiver = Waiver("job.drift", "Agreed", None)
    later = job(SOUND, checks=[check("job.drift", "waived", 2)], waivers=[waiver])
    found = compared(job(BROKEN, checks=[FAILING]), later)
    assert [(each["rule"], each["before"]) for each in found["relaxed"]] == [("job.drift", "fail")]
    assert [each["relaxed"] for each in found["fixed"]] == [True, True]
    assert [each["relaxed"] for each in compared(job(BROKEN), job(SOUND))["fixed"]] == [False]


def test_an_old_waiver_is_listed_only_where_it_covers_more():
    waived, waivers = result(check("tie.bar", "waived", 2)), [Waiver("tie.bar", "Agreed", None)]
    assert relaxed(job(waived, waivers=waivers), job(waived, waivers=waivers)) == []
    assert relaxed(job(waivers=waivers), job(waived, waivers=waivers)) == [
        ("T", "tie.bar", "relaxed.waiver_covers_more")
    ]


def test_a_second_waiver_of_the_same_check_is_listed_too():
    waivers = [Waiver("tie.bar", "Agreed", mark) for mark in ("T", None, "U")]
    found = relaxed(job(BROKEN), job(result(check("tie.bar", "waived", 2)), waivers=waivers))
    assert found == [(mark, "tie.bar", "relaxed.waiver_added") for mark in ("T", "(job)", "U")]


@pytest.mark.parametrize(
    ("gone", "later", "listed"),
    [
        (check("tie.office"), SOUND, True),
        (check("tie.weld"), SOUND, False),  # it is still installed
        (check("tie.office", "not_applicable"), SOUND, False),
        (check("tie.office", advisory=True), SOUND, False),
        (check("cyclic_test.moved"), SOUND, False),  # the later job is of another type
        (check("tie.office"), result(check("tie.office")), False),
        (check("tie.office"), SOUND | {"kind": "strut"}, False),
    ],
)
def test_a_rule_that_is_no_longer_installed_is_listed(gone, later, listed):
    assert relaxed(job(result(gone)), job(later)) == [("T", gone["rule"], "relaxed.rule_gone")] * listed


def test_a_rule_on_the_job_that_is_no_longer_installed_is_listed():
    assert relaxed(job(checks=[check("job.office")]), job()) == [("(job)", "job.office", "relaxed.rule_gone")]


def test_a_measured_demand_that_is_lost_is_listed_unless_it_only_advised():
    seen = {"observed": {"force_kn": 1}}
    measured = result(check("tie.bar", **seen), check("tie.weld", advisory=True, **seen))
    assert relaxed(job(measured), job(SOUND)) == [("T", "tie.bar", "relaxed.not_measured")]


def test_the_same_input_has_changed_if_its_checks_its_verdict_or_its_default_limits_have():
    def changed(earlier, later):
        found = compared(job(earlier), job(later))
        assert found["unchanged"] + len(found["changed"]) == 1
        return found["changed"]

    assert changed(SOUND, result(check("tie.bar", ratio=0.5 + 1e-12), check("tie.weld", "not_applicable"))) == []
    [entry] = changed(SOUND, result(check("tie.weld", ratio=0.7)))
    assert entry["before"]["verdict"] == "pass"
    assert [tuple(each.values()) for each in entry["ratios"]] == [
        ("tie.weld", None, 0.7, None, "pass"),
        ("tie.bar", 0.5, None, "pass", None),
    ]
    assert changed(SOUND, result(check("tie.bar", "waived")))[0]["ratios"]
    assert changed(SOUND, result(check("tie.bar"), check("tie.bar", ratio=0.6), check("tie.bar")))
    assert changed(SOUND, result(check("tie.bar", ratio=0.6), verdict="incomplete"))
    assert changed(SOUND, result(check("tie.bar", unit="kN"), verdict="incomplete"))
    assert changed(*(SOUND | {"defaults": {"limits.slip_mm": limit}} for limit in (1, 2)))


def test_advice_that_fails_is_no_new_failure():
    assert compared(job(), job(checks=[FAILING | {"advisory": True}]))["newly_failing"] == []


LOWER, HIGHER = Direction("lower"), Direction("higher")


def values(value, direction, path="x", stated=True):
    return {} if value is None else {path: Value(path, value, direction, stated)}


@pytest.mark.parametrize(
    ("direction", "was", "now", "why"),
    [
        (LOWER, [2, 2], [3, 1], "lowered"),
        (LOWER, [2, 2], [3, 2], None),
        (HIGHER, [2, 2], [3, 1], "raised"),
        (HIGHER, [2, 2], [2, 1], None),
        (LOWER, [2, 2], [3, 3, 3], "changed"),
        (LOWER, 2, [3], "changed"),
        (LOWER, True, False, "turned_off"),
        (LOWER, 2, None, "removed"),
        (LOWER, None, 2, None),
        (ANY_CHANGE, None, 2, "changed"),
        (ANY_CHANGE, 1, 2, "changed"),
        (Direction(None), 2, 1, None),
        (Direction(None), 2, None, "removed"),
        (Direction("higher", default=1), None, 2, "raised"),
        (None, 2, None, None),
    ],
)
def test_which_changes_make_a_pass_easier(direction, was, now, why):
    [change] = changes(values(was, direction), values(now, direction))
    assert (change.relaxes and change.relaxes.code) == (why and f"relaxed.{why}")


def test_a_value_keeps_its_direction_if_the_later_job_does_not_know_it():
    [change] = changes(values(2, LOWER), values(1, None))
    assert change.relaxes


@pytest.mark.parametrize(
    ("path", "direction", "was", "now", "listed"),
    [
        ("limits.x", HIGHER, 1, 2, True),
        ("core.x", None, 1, 2, False),
        ("limits.x", HIGHER, 1, None, False),
        ("loading.x", LOWER, 1, None, True),
        ("loading.x", LOWER, None, 1, False),
    ],
)
def test_which_changes_of_a_default_count(path, direction, was, now, listed):
    assert len(list(changes(*(values(each, direction, path, stated=False) for each in (was, now))))) == listed


def test_a_list_of_numbers_is_one_value_and_a_list_of_objects_is_not():
    found = dict(leaves({"a": 1, "b": {"c": [1, 2], "d": [{"e": 3}], "f": []}}))
    assert found == {"a": 1, "b.c": [1, 2], "b.d[0].e": 3}


@pytest.mark.parametrize(
    ("name", "easier", "default", "direction"),
    [
        ("limits.x", "higher", 2, Direction("higher", 2)),
        ("limits.x", "lower", 0.5, Direction("lower", 0.5)),
        ("limits.x", "lower", Input("y", "y", "Other"), LOWER),
        ("loading.x", "lower", 2, LOWER),
        ("tests.x", "either", 2, ANY_CHANGE),
    ],
)
def test_only_a_limit_is_compared_with_its_declared_default(name, easier, default, direction):
    assert direction_of(Input(name, "x", "X", default=default, easier=easier)) == direction
    assert dict(leaves(0, "a")) == {"a": 0}


def test_a_default_that_follows_other_inputs_is_no_change():
    assert list(changes(*(values_of({}, {"neck.depth_mm": depth}, lambda _: None) for depth in (1, 2)))) == []
