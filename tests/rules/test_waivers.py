import pytest

from rules.members import check_members, summarise
from rules.registry import kinds
from rules.waivers import Waiver, Waivers, waiver_faults
from tests.reference.cases import check_of
from tests.rules.generators import changed

RULE = "timber_brb.core_strain"
EXAMPLE = kinds()["timber_brb"].example


def strained(mark):
    return changed(EXAMPLE, {"mark": mark, "limits.core_strain": 0.02})


def test_a_waiver_for_one_mark_leaves_the_others_failing():
    results = check_members(
        [strained("A"), strained("B"), strained("A")], Waivers([Waiver(RULE, "tested to 3 %", "A")])
    )
    assert [(result["verdict"], result["waived"]) for result in results] == [("pass", 1), ("fail", 0), ("pass", 1)]
    assert summarise(results) == {"members": 3, "pass": 2, "fail": 1, "incomplete": 0, "waived": 2}


def test_a_waived_check_keeps_its_numbers_and_does_not_govern():
    [result] = check_members([strained("A")], Waivers([Waiver(RULE, "tested to 3 %")]))
    check = check_of(result, RULE)
    assert (check["verdict"], check["ratio"], check["reason"]) == ("waived", pytest.approx(1.5), "tested to 3 %")
    assert result["governing"] != RULE


def test_a_marks_own_reasons_come_before_the_general_one():
    waivers = [Waiver(RULE, "all"), Waiver(RULE, "one", "A"), Waiver(RULE, "two", "A")]
    results = check_members([strained("A"), strained("B")], Waivers(waivers))
    assert [check_of(result, RULE)["reason"] for result in results] == ["one; two", "all"]


def test_a_rule_that_does_not_apply_is_not_counted_as_waived():
    [result] = check_members([EXAMPLE], Waivers([Waiver("timber_brb.plate_bulging", "no plates")]))
    assert (check_of(result, "timber_brb.plate_bulging")["verdict"], result["waived"]) == ("not_applicable", 0)


@pytest.mark.parametrize(
    ("waiver", "subject", "path", "cause"),
    [
        (Waiver("timber_brb.core_stain", "r"), ("timber_brb", "A"), "waivers[0].rule", f"did you mean {RULE}?"),
        (Waiver(RULE, "r"), ("wedge_joint", "A"), "waivers[0].rule", "has no timber_brb"),
        (Waiver(RULE, "r", "a"), ("timber_brb", "A"), "waivers[0].mark", 'marked "a"'),
    ],
)
def test_a_waiver_must_name_a_rule_and_match_a_member(waiver, subject, path, cause):
    [fault] = waiver_faults([waiver], {subject})
    assert fault.path == path
    assert cause in fault.message


def test_only_the_first_hundred_unknown_rules_get_a_suggestion():
    faults = waiver_faults([Waiver("timber_brb.bolt_sheer", "agreed")] * 101, [])
    assert ["did you mean" in fault.message for fault in faults] == [True] * 100 + [False]
