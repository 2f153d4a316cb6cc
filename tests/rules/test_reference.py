"""Published and derived values, each within the tolerance that its case states."""

import pytest

from rules.members import check_members, member_faults
from rules.registry import kinds
from tests.reference.cases import cases_of, computed, member_cases, warning_ids


@pytest.mark.parametrize("case", member_cases(), ids=lambda case: f"{case['member']['kind']}: {case['name']}")
def test_reference_case(case):
    assert member_faults([case["member"]]) == []
    [result] = check_members([case["member"]])
    for expectation in case.get("expect", ()):
        value = expectation["value"]
        if isinstance(value, int | float):
            value = pytest.approx(value, rel=expectation.get("rel_tol", 0), abs=expectation.get("abs_tol", 0))
        assert computed(result, expectation) == value, expectation
    if "warnings" in case:
        assert warning_ids(result) == case["warnings"]


@pytest.mark.parametrize("kind", kinds())
def test_every_kind_has_expected_values(kind):
    assert any(case.get("expect") for case in cases_of(kind))
