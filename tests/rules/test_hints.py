import numpy as np
import pytest

from rules.design.hints import NOT_ENOUGH, hints_for
from rules.engine import Dimension, Input
from rules.engine.layout import flatten
from rules.engine.paths import fields_by_path, with_values
from rules.members import check_members, member_faults
from rules.registry import kinds
from rules.waivers import Waiver, Waivers
from tests.rules.generators import random_members

TIMBER = kinds()["timber_brb"].example
THIN_BOLTS = with_values(TIMBER, {"bolts.diameter_mm": 6})


def hinted(members, *waivers):
    waivers = Waivers(waivers)
    results = check_members(members, waivers)
    additions = hints_for(members, results, waivers, lambda _: None)
    return [result | addition for result, addition in zip(results, additions, strict=True)]


def passes(member):
    return not member_faults([member]) and check_members([member])[0]["verdict"] == "pass"


@pytest.mark.parametrize("kind", kinds().values(), ids=kinds())
def test_every_hint_of_a_random_member_passes_alone(kind):
    members, count = random_members(kind, 9, 120), 0
    if kind.name == "mortar_brb":  # few random ones are complete
        members += [with_values(kind.example, {"limits.min_euler_ratio": least}) for least in range(5, 15)]
    for member, result in zip(members, hinted(members), strict=True):
        assert ("hints" in result) == (result["verdict"] == "fail")
        assert ("hints_note" in result) == (result.get("hints") == [])
        hints = result.get("hints", [])
        assert len({hint["path"] for hint in hints}) == len(hints) <= 3
        for hint in hints:
            count += 1
            assert passes(with_values(member, {hint["path"]: hint["to"]}))
            assert not hint["path"].startswith(("loading.", "limits.", "overrides.", "frame.", "connected."))
            assert not kind.overrides_hiding(member, fields_by_path(kind, member)[hint["path"]])
    assert count


@pytest.mark.parametrize("kind", kinds().values(), ids=kinds())
def test_no_practical_size_passes_when_there_is_no_hint(kind):
    members = random_members(kind, 10, 30)
    for member in [m for m, result in zip(members, hinted(members), strict=True) if result.get("hints") == []][:1]:
        for dimension in kind.all_of(Dimension):
            field, now = dimension.field, flatten(member).get(dimension.field.name)
            if now is None or isinstance(now, list) or kind.overrides_hiding(member, field):
                continue
            sizes = dimension.near(np.array([now]))[0].tolist() if isinstance(field, Input) else field.options
            for changed in filter(passes, (with_values(member, {field.name: size}) for size in sizes)):
                assert not np.all(kind.batch_of(changed)[dimension.keeps])


def test_the_next_bolt_that_passes_is_named():
    (hint,) = (hint for hint in hinted([THIN_BOLTS])[0]["hints"] if hint["path"] == "bolts.diameter_mm")
    least = next(d for d in (8, 10, 12, 16) if passes(with_values(TIMBER, {"bolts.diameter_mm": d})))
    assert hint["message"] == f"bolts.diameter_mm 6 → {least}"


def test_a_stated_second_moment_hides_the_section_and_a_waiver_serves_only_its_mark():
    slender = with_values(THIN_BOLTS, {"restrainer.second_moment_mm4": 1e6})
    failing = {check["rule"] for check in hinted([slender])[0]["checks"] if check["verdict"] == "fail"}
    by_bolts = {check["rule"] for check in hinted([THIN_BOLTS])[0]["checks"] if check["verdict"] == "fail"}
    waivers = [Waiver(rule, "Tested", "A") for rule in failing - by_bolts]
    waived, other = hinted([slender | {"mark": "A"}, slender | {"mark": "B"}], *waivers)
    assert other["hints_note"] == NOT_ENOUGH
    assert waived["hints"] == hinted([slender | {"mark": "A"}], *waivers)[0]["hints"]


def test_a_missing_input_is_named():
    member = with_values(kinds()["rubber_damper"].example, {"rubber.temperature_c": 55})
    del member["limits"]
    assert hinted([member])[0]["hints_note"].endswith("needs limits.shear_strain")
