"""The demands that another program's results make, where those results are partial, coarse or at odds."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from rules.assessment import doubts
from rules.assessment.demands import Demands, MemberLaw, Times
from rules.assessment.elements import check_element
from rules.assessment.scope import of_histories
from rules.assessment.storeys import Drift, check_drifts
from rules.cyclic import NOT_FINITE
from rules.mortar_brb import quantities as mortar
from rules.registry import kinds
from rules.waivers import NO_WAIVERS, Waiver, Waivers
from services.job_types.assessment.entries import of_forces
from services.scripting import assess
from tests.services.job_types.test_cyclic_test import behaviour_of
from tests.support.assessments import DT_S, MORTAR, assessment, checks, wave

TIMBER, JOINT, BEAM, RUBBER = (
    kinds()[name].example for name in ("timber_brb", "wedge_joint", "rc_beam", "rubber_damper")
)
YIELD_KN = 105 * 22 * 0.272
HISTORY, TIMED = np.array(wave(20)), Times(DT_S)


def demands(member, deformation=None, force=None, times=TIMED):
    return MemberLaw(behaviour_of(member)).demands(deformation, force, times)


def seen(found):
    return {term.name: value for term, value in found.items()}


def element(member, *cases, waivers=NO_WAIVERS):
    return check_element(member, [({"case": str(number)}, each) for number, each in enumerate(cases)], waivers)


def warnings(judged):
    return {each["id"] for each in judged["warnings"] if each["id"].startswith(("assessment.", "cyclic_test."))}


@pytest.mark.parametrize(
    ("times", "residual"), [((0.1, 1), 2), ((None, 1), None), ((0.1, None), None), ((0.1, 9), None)]
)
def test_a_residual_needs_the_time_step_and_a_free_vibration_that_fits(times, residual):
    assert Times(*times).residual(np.full(30, -2.0)) == pytest.approx(residual)


@pytest.mark.parametrize(("share", "ductility"), [(0.8, 0.8), (1.05, 1), (2, 1)])
def test_a_force_alone_shows_no_more_than_the_yield_strain(share, ductility):
    found = demands(MORTAR, force=share * YIELD_KN)
    assert seen(found.seen)["core_strain"] == pytest.approx(ductility * 272 / 205_000)
    assert (found.has_deformation, found.unknown) == (False, set(found.seen))


@pytest.mark.parametrize("member", [JOINT, BEAM, RUBBER], ids=lambda member: member["kind"])
def test_only_a_steel_core_is_taken_as_elastic_under_a_small_force(member):
    found = demands(member, force=0.5 * MemberLaw(behaviour_of(member)).yield_force)
    assert not found.has_deformation
    assert any(found.seen.values()) == (member is not RUBBER)  # a damper's force may come from its velocity alone


def test_a_given_force_is_compared_with_the_law_unless_a_damper_has_no_history():
    assert demands(MORTAR, 1.0, 0.4 * YIELD_KN).forces[0] == pytest.approx(0.4)
    assert demands(RUBBER, HISTORY, 100.0).forces
    assert demands(RUBBER, 20.0, 100.0).forces is None


def test_a_beam_without_its_free_vibration_has_a_residual_drift_of_at_least_zero():
    found = demands(BEAM, HISTORY / 4000)
    assert [found.seen[term] for term in found.unknown] == [0]


def test_a_force_that_outlasts_the_deformation_still_counts():
    force = np.append(np.zeros(400), -2000)
    assert seen(demands(TIMBER, HISTORY, force).seen)["peak_force_kn"] == 2000


def test_a_given_force_also_raises_the_demands_between_coarse_samples():
    found = demands(TIMBER, np.array([20.0, -20] * 3), 2000.0)
    assert seen(found.seen_between_samples)["peak_force_kn"] == 2000


def test_a_force_that_is_not_finite_is_a_breakdown():
    found = demands(RUBBER, np.array([1, 1e308, -1e308]), 100.0)
    assert (found.breakdown, found.forces) == (NOT_FINITE, None)


def test_each_warning_of_an_element_needs_only_one_case():
    sound, force = demands(MORTAR, HISTORY, HISTORY), 600 / 20 * HISTORY
    assert warnings(element(MORTAR, sound, demands(MORTAR, 0 * HISTORY, 0 * HISTORY))) == set()
    assert warnings(element(MORTAR, demands(MORTAR, 0 * HISTORY))) == {"assessment.element_still"}
    assert warnings(element(MORTAR, sound, demands(MORTAR, HISTORY, -force))) == {"assessment.force_opposes"}
    assert warnings(element(MORTAR, sound, demands(MORTAR, 20.0, -force))) == {"assessment.peaks_only"}
    assert warnings(element(MORTAR, demands(MORTAR, force=YIELD_KN))) == set()
    assert warnings(element(RUBBER, demands(RUBBER, 20.0))) == set()  # its peak is all that it needs
    assert warnings(element(BEAM, demands(BEAM, HISTORY / 4000))) == set()


def measured(energy_knm, between_samples=None):
    def observations(energy):
        return {mortar.seen_strain: 0.01, mortar.seen_damage: 0.1, mortar.seen_energy: energy}

    between = between_samples and observations(between_samples)
    return Demands(seen=observations(energy_knm), seen_between_samples=between, deformation=20, has_history=True)


def test_coarse_samples_matter_only_where_they_change_a_demand_or_a_verdict():
    member, coarse = MORTAR | {"limits": {"energy_ratio": 100}}, {"cyclic_test.coarse_history"}
    limit = 10 / checks(element(member, measured(10)))["cumulative_energy"]["ratio"]
    for cases, verdict, warned in [
        ([(0.5,), (0.1, 0.2)], "pass", set()),
        ([(0.5,), (0.1, 0.6)], "pass", coarse),
        ([(0.5,), (0.1, 1.2)], "fail", coarse),
        ([(0.998,), (0.1, 1.002)], "fail", coarse),
    ]:
        judged = element(member, *(measured(*(limit * share for share in case)) for case in cases))
        assert (judged["verdict"], warnings(judged)) == (verdict, warned)


def test_a_rule_without_its_measurement_says_what_it_needs():
    lacking = [
        checks(element(TIMBER, each))["fatigue"] for each in (demands(TIMBER, 20.0), demands(TIMBER, force=900.0))
    ]
    assert [(each["verdict"], "observed" in each) for each in lacking] == [("not_checked", False)] * 2
    assert "a time history" in lacking[0]["reason"] and "from the force alone" in lacking[1]["reason"]


def test_a_peak_that_fails_by_itself_needs_no_history():
    assert checks(element(TIMBER, demands(TIMBER, 1000.0)))["fatigue"]["verdict"] == "fail"


def test_an_envelope_lists_the_defaults_of_its_least_demands_and_of_its_stated_ones():
    assert "limits.fatigue_damage" in element(TIMBER, demands(TIMBER, 20.0))["defaults"]
    assert "loading.energy_ratio" in element(MORTAR, demands(MORTAR, 20.0))["defaults"]


def test_the_worst_of_several_histories_is_examined():
    early, late = np.array([9.0, 1, 0, 0, 0]), np.array([1, 2, 0, -4.996, -5, 0, 0, 0])
    assert of_histories([early, late], 8, Times(0.1, 3), 7) == {
        doubts.samples: 5,
        doubts.most_samples: 8,
        doubts.length: 0.5,
        doubts.duration: 7,
        doubts.free_vibration: 3,
        doubts.before_peak: 3 / 8,  # a later cycle that is larger by under 0.1 % is not a new peak
    }
    untimed = of_histories([early], 5, Times(), None)
    assert all(math.isnan(untimed[term]) for term in (doubts.length, doubts.duration, doubts.free_vibration))


SETTLED = Drift("kobe", "1F", 0.005, 0.001)


def test_a_limit_on_bolts_cannot_be_checked_on_drifts():
    limits = {"bolt_elongation": 0.05}
    judged = check_drifts([SETTLED], limits, {}, NO_WAIVERS)
    verdicts = {name: check["verdict"] for name, check in checks(judged).items()}
    assert verdicts == {"peak_drift": "pass", "residual_drift": "pass", "bolt_elongation": "not_checked"}
    assert (judged["verdict"], "as members" in checks(judged)["bolt_elongation"]["reason"]) == ("incomplete", True)
    waived = check_drifts([SETTLED], limits, {}, Waivers([Waiver("building.bolt_elongation", "None here", None)]))
    assert (waived["verdict"], waived["waived"]) == ("pass", 1)


def test_a_missing_drift_is_named():
    unsettled = check_drifts([SETTLED, Drift("taft", "2F", 0, None)], {}, {}, NO_WAIVERS)
    residual = checks(unsettled)["residual_drift"]
    assert (residual["case"], residual["storey"], unsettled["warnings"]) == ("taft", "2F", [])
    assert "residual_drift_rad" in residual["reason"]
    limited = check_drifts([], {"peak_drift_rad": 0.01}, {}, NO_WAIVERS)
    assert checks(limited)["peak_drift"]["reason"] == "needs the drifts of the storeys"
    assert limited["defaults"] == {"limits.residual_drift_rad": 0.0025}


def test_with_no_drifts_and_no_limits_only_the_heights_are_examined():
    plain = check_drifts([], {}, {}, NO_WAIVERS)
    assert plain["defaults"] == {}
    assert not any({"reason", "code", "arguments"} & check.keys() for check in plain["checks"])
    assert check_drifts([], {}, {"storeys[0].height_mm": 360}, NO_WAIVERS)["verdict"] == "incomplete"


@pytest.mark.parametrize("half", ["min_force_kn", "max_force_kn"])
def test_either_half_of_an_envelope_is_too_little(half):
    result = assess(assessment({"displacement_mm": wave(20), half: 640}))
    assert checks(result)["complete"]["code"] == "assessment.one_sided"


def test_one_storey_that_moves_is_enough():
    storeys = {name: {"peak_drift_rad": drift, "residual_drift_rad": 0} for name, drift in (("B1", 0), ("1F", 0.005))}
    assert assess(assessment({"displacement_mm": wave(20)}, case={"storeys": storeys}))["verdict"] == "pass"


@pytest.mark.parametrize("farthest", [(1, 3), (0.6, 0.1)])
def test_of_the_members_of_one_element_the_farthest_from_its_law_is_examined(farthest):
    forces = [(1, 1.1), farthest, (0.4, 0.01), (1, 1.2)]  # the third is too small to tell
    by_member = [{"kobe": Demands(seen={}, deformation=20, forces=each)} for each in forces]
    [entry] = of_forces(SimpleNamespace(id="7"), by_member)
    assert (entry.values[doubts.given_force], entry.values[doubts.own_force]) == farthest
