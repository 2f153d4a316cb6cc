"""Low-cycle fatigue of the timber and the viscous brace, which borrow the mortar brace's curve."""

import pytest

from calc.dynamics.trace import Trace
from calc.protocols import Step, sines, timber_brb
from rules.building.elements import Members
from rules.building.placements import case_of, check_on_cases
from rules.engine.paths import with_values
from rules.members import check_members, member_faults
from rules.registry import kinds
from rules.waivers import NO_WAIVERS
from tests.reference.cases import cases_of, check_of, warning_ids
from tests.services.job_types.test_comparison import check, relaxed

BRACES = ["timber_brb", "viscous_brb"]

# Table 1 of Komuro et al. (2022): the strain and the cycle at which each test ended.
LAST_CYCLES = {
    "WaL": (0.005, 1), "WbL": (0.01, 1), "WpL": (0.03, 4), "Wa": (0.03, 6), "Wb": (0.03, 4),
    "Wp": (0.03, 4), "Wa2.5": (0.03, 4), "Wb2.5": (0.03, 3), "Was": (0.03, 1), "Wbs": (0.03, 1),
}  # fmt: skip


def cycled(member, steps):
    """With no force, so that the whole displacement is the core's."""
    brace = Members([member]).brace(member["mark"])
    length = brace.displacement_mm(2) - brace.displacement_mm(1)
    displacement = length * sines(steps, 4)
    seen = brace.observe(Trace.of(displacement, 0 * displacement))
    return check_on_cases(member, [case_of({}, seen)], NO_WAIVERS)


@pytest.mark.parametrize("kind", BRACES)
@pytest.mark.parametrize(("cycles", "verdict"), [(14, "pass"), (15, "fail"), (200, "fail")])
def test_the_miner_sum_of_a_sine(kind, cycles, verdict):
    def life(amplitude):
        return 0.5 * (0.2048 / amplitude) ** (1 / 0.49)

    found = check_of(cycled(kinds()[kind].example, [Step(0.028, cycles)]), f"{kind}.fatigue")
    assert found["demand"] == pytest.approx((cycles - 0.5) / life(0.028) + 1 / life(0.014))
    assert (found["verdict"], found["capacity"]) == (verdict, 0.5)


@pytest.mark.parametrize("kind", BRACES)
def test_a_raised_limit_counts_and_warns(kind):
    result = cycled(with_values(kinds()[kind].example, {"limits.fatigue_damage": 1}), [Step(0.028, 20)])
    assert check_of(result, f"{kind}.fatigue")["verdict"] == "pass"
    assert f"{kind}.high_damage_limit" in warning_ids(result)


@pytest.mark.parametrize("kind", BRACES)
def test_it_does_not_apply_without_a_history(kind):
    (result,) = check_members([kinds()[kind].example])
    assert check_of(result, f"{kind}.fatigue")["verdict"] == "not_applicable"
    assert "limits.fatigue_damage" not in result["defaults"]


@pytest.mark.parametrize("mark", LAST_CYCLES)
def test_no_timber_specimen_fails_under_its_own_protocol(mark):
    member = next(case["member"] for case in cases_of("timber_brb") if case["member"]["mark"] == mark)
    last = Step(*LAST_CYCLES[mark])
    steps = [step for step in timber_brb(0) if step.amplitude < last.amplitude]
    found = check_of(cycled(member, [*steps, last]), "timber_brb.fatigue")
    assert found["verdict"] == "pass"
    assert found["demand"] > 0


@pytest.mark.parametrize("kind", BRACES)
def test_fatigue_alone_fails_the_brace(kind):
    example, rule = kinds()[kind].example, f"{kind}.fatigue"
    sound, worn = (cycled(example, [Step(0.005, cycles)]) for cycles in (400, 600))  # its life is 976 cycles
    assert (sound["verdict"], worn["verdict"], worn["governing"]) == ("pass", "fail", rule)


@pytest.mark.parametrize(("limit", "warned"), [(0.8, False), (0.81, True)])
def test_the_limit_is_warned_of_above_the_weakest_specimen_and_only_with_a_history(limit, warned):
    member = with_values(kinds()["timber_brb"].example, {"limits.fatigue_damage": limit})
    assert ("timber_brb.high_damage_limit" in warning_ids(cycled(member, [Step(0.01, 1)]))) == warned
    assert "timber_brb.high_damage_limit" not in warning_ids(check_members([member])[0])


@pytest.mark.parametrize("kind", BRACES)
def test_the_limit_cannot_exceed_one(kind):
    member = with_values(kinds()[kind].example, {"limits.fatigue_damage": 1.01})
    assert [fault.path for _, fault in member_faults([member])] == ["limits.fatigue_damage"]


def test_a_comparison_lists_a_raised_limit():
    member = kinds()["timber_brb"].example
    strict, easy = (check(with_values(member, {"limits.fatigue_damage": limit})) for limit in (0.4, 0.6))
    assert (relaxed(strict, easy), relaxed(easy, strict)) == (["limits.fatigue_damage"], [])
