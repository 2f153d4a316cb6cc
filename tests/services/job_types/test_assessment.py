"""The demands and the scope rules of an assessment, on results that the request itself holds."""

import numpy as np
import pytest

from rules.cyclic import names_of, yield_deformation
from rules.registry import kinds
from services.scripting import InvalidInput, assess, cyclic
from tests.support.assessments import DT_S, MORTAR, assessment, checks, waiver, wave

TIMBER, JOINT, BEAM, RUBBER = (
    kinds()[name].example for name in ("timber_brb", "wedge_joint", "rc_beam", "rubber_damper")
)
YIELD_KN = 105 * 22 * 0.272
MOVING = {"displacement_mm": wave(20)}
DRIFTS = {"storeys": {"1F": {"peak_drift_rad": 0.005, "residual_drift_rad": 0.001}}}


def without(member, *names):
    return {name: value for name, value in member.items() if name not in names}


def member_checks(*arguments, **fields):
    return checks(assess(assessment(*arguments, **fields))["members"][0])


def own_force(peak=20):
    return np.array(cyclic({"member": MORTAR, "history": {"displacement_mm": wave(peak)}})["force_kn"])


def series_of(kind, ductility):
    behaviour = kind.behaviour(kind.batch_of(kind.example))
    return names_of(behaviour), wave(ductility * yield_deformation(behaviour))


@pytest.mark.parametrize("kind", kinds().values(), ids=lambda kind: kind.name)
def test_a_history_gives_the_demands_of_a_cyclic_test(kind):
    names, series = series_of(kind, 3)
    tested = cyclic({"member": kind.example, "history": {names.imposed: series, "dt_s": DT_S}})["members"][0]
    found = member_checks({names.imposed: series}, kind.example, {"free_vibration_s": 0.5})
    for name, check in checks(tested).items():
        if not check["rule"].startswith("cyclic_test."):
            assert (found[name]["verdict"], found[name]["demand"]) == (check["verdict"], pytest.approx(check["demand"]))


@pytest.mark.parametrize("kind", kinds().values(), ids=lambda kind: kind.name)
@pytest.mark.parametrize("ductility", [3, 300])
def test_less_than_a_history_never_shows_a_smaller_demand_unless_it_is_the_stated_one(kind, ductility):
    names, series = series_of(kind, ductility)
    member = without(kind.example, "loading") if kind.name in ("mortar_brb", "steel_brb") else kind.example
    whole = member_checks({names.imposed: series}, member, {"free_vibration_s": 0.5})
    envelope = member_checks({f"max_{names.imposed}": max(series), f"min_{names.imposed}": min(series)}, member)
    forces = assess(assessment({f"max_{names.response}": 1e5, f"min_{names.response}": -1e5}, member))
    assert forces["verdict"] != "pass"
    for name, check in whole.items():
        if check["verdict"] != "not_applicable":
            assert envelope[name]["verdict"] != "not_applicable"
        if name.endswith("_strain") and check["demand"]:
            assert envelope[name]["demand"] >= 0.99 * check["demand"]


def test_the_result_names_the_worst_element_and_case_and_echoes_no_history():
    cases = [
        {"name": name, "elements": {"a": {"displacement_mm": wave(a)}, "b": {"displacement_mm": wave(b)}}}
        for name, a, b in (("kobe", 20, 30), ("taft", 10, 90))
    ]
    elements = [{"id": name, "member": "M1", "storey": "1F"} for name in "ab"]
    result = assess({"members": [MORTAR], "elements": elements, "cases": cases})
    strain = checks(result["members"][0])["core_strain"]
    assert (result["verdict"], strain["verdict"], strain["element"], strain["case"]) == ("fail", "fail", "b", "taft")
    assert [(each["id"], each["verdict"], each["case"]) for each in result["elements"]] == [
        ("a", "pass", "kobe"),
        ("b", "fail", "taft"),
    ]
    assert result["elements"][1]["ratio"] == result["members"][0]["ratio"]
    assert str(wave(90)[100]) not in str(result)


@pytest.mark.parametrize("kind", kinds().values(), ids=lambda kind: kind.name)
@pytest.mark.parametrize("as_envelope", [False, True])
def test_an_element_names_its_strongest_case_whichever_rule_governs(kind, as_envelope):
    def case(name, ductility):
        names, series = series_of(kind, ductility)
        envelope = {f"max_{names.imposed}": max(series), f"min_{names.imposed}": min(series)}
        given = envelope if as_envelope else {names.imposed: series}
        return {"name": name, "dt_s": DT_S, "elements": {kind.example["mark"]: given}}

    result = assess({"members": [kind.example], "cases": [case("mild", 0.5), case("strong", 2), case("middle", 1)]})
    assert result["elements"][0]["case"] == "strong"


def test_a_given_force_raises_a_demand_and_never_lowers_one():
    alone = member_checks(MOVING)
    for factor in (0.6, 1.5):
        given = member_checks(MOVING | {"force_kn": (factor * own_force()).tolist()})
        assert all(given[name]["demand"] >= alone[name]["demand"] for name in ("core_strain", "fatigue"))
        energy = given["cumulative_energy"]["demand"] / alone["cumulative_energy"]["demand"]
        assert energy == pytest.approx(max(factor, 1), rel=0.001)


def test_a_force_of_the_other_sign_lowers_nothing_and_is_pointed_out():
    alone, [member] = (
        member_checks(MOVING),
        assess(assessment(MOVING | {"force_kn": (-own_force()).tolist()}))["members"],
    )
    assert all(checks(member)[name]["demand"] >= alone[name]["demand"] for name in ("core_strain", "cumulative_energy"))
    assert "assessment.force_opposes" in [warning["id"] for warning in member["warnings"]]


@pytest.mark.parametrize(
    "given", [{}, {"displacement_mm": wave(20)}, {"max_displacement_mm": 20, "min_displacement_mm": 0}]
)
def test_nothing_lowers_the_overstrength_of_timber_and_a_larger_force_raises_it(given):
    timber = without(TIMBER, "loading")
    yield_kn = assess(assessment(MOVING, timber))["members"][0]["quantities"]["yield_force_kn"]
    for times, expected in ((1.0, 1.9), (2.2, 2.2)):
        forces = {"max_force_kn": 0.9 * yield_kn, "min_force_kn": -times * yield_kn}
        [member] = assess(assessment(given | forces, timber))["members"]
        assert member["quantities"]["overstrength"] == pytest.approx(expected)


ENVELOPE = {"max_displacement_mm": 12, "min_displacement_mm": -20}


def test_an_envelope_gives_the_peak_and_keeps_the_default_energy():
    found = member_checks(ENVELOPE)
    assert found["core_strain"]["demand"] == pytest.approx(member_checks(MOVING)["core_strain"]["demand"])
    assert list(found["core_strain"]["observed"]) == ["core_strain"]
    assert (found["cumulative_energy"]["demand"], found["fatigue"]["verdict"]) == (310.8, "not_checked")


def test_an_envelope_leaves_the_fatigue_of_timber_not_checked_unless_it_is_waived():
    fatigue = member_checks(ENVELOPE, TIMBER)["fatigue"]
    assert (fatigue["verdict"], fatigue["demand"], fatigue["ratio"]) == ("not_checked", None, None)
    assert member_checks(ENVELOPE, TIMBER, waivers=[waiver("timber_brb.fatigue")])["fatigue"]["verdict"] == "waived"


def test_a_stated_cumulative_rotation_does_not_hide_a_larger_peak():
    joint = JOINT | {"loading": {"rotation_rad": 0.005, "cumulative_rotation_rad": 0.01}}
    demands = [
        member_checks({"max_rotation_rad": peak, "min_rotation_rad": 0}, joint)["bolt_elongation"]
        for peak in (0.004, 0.02, 0.3)
    ]
    assert demands[1]["demand"] == pytest.approx(2 * demands[0]["demand"])
    assert (demands[2]["verdict"], demands[2]["ratio"]) == ("fail", None)


def test_an_envelope_in_one_case_is_not_hidden_by_a_history_in_another():
    body = assessment(MOVING)
    body["cases"].append({"name": "taft", "elements": {"M1": ENVELOPE}})
    result = assess(body)
    assert (result["verdict"], checks(result["members"][0])["fatigue"]["verdict"]) == ("incomplete", "not_checked")


def test_forces_alone_give_the_deformation_only_below_seven_tenths_of_yield():
    elastic = assess(assessment({"force_kn": wave(0.69 * YIELD_KN)}))
    assert elastic["verdict"] == "pass"
    assert checks(elastic["members"][0])["core_strain"]["demand"] == pytest.approx(0.69 * 272 / 205_000)
    with_default = MORTAR | {"frame": {"storey_height_mm": 3600, "brace_angle_deg": 40}}
    found = member_checks({"force_kn": wave(0.71 * YIELD_KN)}, with_default)
    assert {found[name]["verdict"] for name in ("core_strain", "fatigue", "cumulative_energy")} == {"not_checked"}
    assert found["restrainer_buckling"]["verdict"] == "pass"


def test_a_deformation_beyond_its_range_fails_even_if_waived():
    rules = [waiver(rule.id) for rule in kinds()["timber_brb"].rules]
    assert assess(assessment({"displacement_mm": wave(1e6)}, TIMBER, waivers=rules))["verdict"] == "fail"


def test_a_history_of_peaks_alone_fails_on_its_exact_energy():
    member = MORTAR | {"limits": {"energy_ratio": 100}}
    assert member_checks({"displacement_mm": [20, -20] * 15}, member)["cumulative_energy"]["verdict"] == "fail"


def test_a_beam_keeps_the_residual_of_its_history_and_needs_the_free_vibration():
    drift = {"drift_rad": (np.array(wave(0.006)) + np.minimum(np.arange(400) / 100, 1) * 0.004).tolist()}
    assert member_checks(drift, BEAM, {"free_vibration_s": 1})["residual_drift"]["demand"] == pytest.approx(0.004, 1e-3)
    assert member_checks(drift, BEAM)["residual_drift"]["verdict"] == "not_checked"


def test_a_members_own_doubts_and_the_plausible_limits_hold():
    slip = MORTAR | {"core": MORTAR["core"] | {"elastic_modulus_mpa": 2.1e6}}
    assert member_checks(MOVING, slip)["plausible_inputs"]["verdict"] == "not_checked"
    for fields in ({"limits": {"peak_drift_rad": 1}}, {"storeys": [{"name": "1F", "height_mm": 360_000}]}):
        result = assess(assessment(MOVING, case=DRIFTS, **fields))
        assert (result["verdict"], checks(result)["plausible_inputs"]["verdict"]) == ("incomplete", "not_checked")


def test_a_drift_history_gives_the_peak_and_the_residual():
    drift = (np.array(wave(0.008)) - np.minimum(np.arange(400) / 100, 1) * 0.003).tolist()
    storeys = {"10F": {"drift_rad": drift}, "9F": {"peak_drift_rad": -0.002, "residual_drift_rad": 0}}
    result = assess(assessment(MOVING, case={"storeys": storeys, "free_vibration_s": 1}))
    residual = checks(result)["residual_drift"]
    assert (result["verdict"], residual["storey"], residual["case"]) == ("fail", "10F", "kobe")
    assert residual["demand"] == pytest.approx(0.003, rel=1e-3)
    assert result["storeys"] == ["9F", "10F"]
    assert result["cases"][0]["peak_drift_rad"] == {"9F": 0.002, "10F": -min(drift)}
    unsettled = assess(assessment(MOVING, case={"storeys": storeys}))
    assert (unsettled["verdict"], checks(unsettled)["residual_drift"]["verdict"]) == ("incomplete", "not_checked")


def test_without_drifts_the_buildings_rules_apply_only_if_limits_are_given():
    result = assess(assessment(MOVING, limits={}))
    assert (result["verdict"], {check["verdict"] for check in result["checks"]}) == ("pass", {"not_applicable"})
    assert [warning["id"] for warning in result["warnings"]] == ["assessment.no_drifts"]
    limited = assess(assessment(MOVING, limits={"peak_drift_rad": 0.01}))
    assert (limited["verdict"], checks(limited)["peak_drift"]["verdict"]) == ("incomplete", "not_checked")


def with_case(elements, **case):
    body = assessment(MOVING, case=DRIFTS)
    return body | {"cases": [*body["cases"], {"name": "taft", "dt_s": DT_S, "elements": elements} | DRIFTS | case]}


ON_TWO_STOREYS = [{"id": "M1", "member": "M1", "storey": "1F"}, {"id": "b", "member": "M1", "storey": "2F"}]
DOUBTS = {
    "no case": ({"members": [MORTAR]}, "complete", "no load case"),
    "absent element": (with_case({}), "complete", "element M1 in case taft"),
    "empty element": (with_case({"M1": {}}), "complete", "element M1 in case taft"),
    "absent storey": (with_case({"M1": MOVING}, storeys={}), "complete", "storey 1F in case taft"),
    "stated storey": (with_case({"M1": MOVING}) | {"storeys": [{"name": "1F"}, {"name": "2F"}]}, "complete", "2F"),
    "storey of an element": (
        assessment(MOVING, case=DRIFTS | {"elements": {"M1": MOVING, "b": MOVING}}, elements=ON_TWO_STOREYS),
        "complete",
        "storey 2F in case kobe",
    ),
    "short force": (assessment(MOVING | {"force_kn": wave(640)[:-1]}), "complete", "399 samples"),
    "short drift": (
        assessment(MOVING, case={"storeys": {"1F": {"drift_rad": wave(0.005)[:390]}}, "free_vibration_s": 1}),
        "complete",
        "storey 1F in case kobe has 390",
    ),
    "few samples": (assessment({"displacement_mm": wave(20, 19)}), "complete", "19 samples"),
    "duration": (assessment(MOVING, case={"duration_s": 4.01}), "complete", "lasts 4 s"),
    "free vibration": (assessment(MOVING, case={"free_vibration_s": 15}), "complete", "free_vibration_s"),
    "late peak": (assessment({"displacement_mm": wave(20)[:130]}), "complete", "last 10 %"),
    "half an envelope": (
        assessment(MOVING | {"max_force_kn": 640}),
        "complete",
        "lacks its maximum or its minimum",
    ),
    "unused member": (assessment(MOVING) | {"members": [MORTAR, TIMBER | {"mark": "T"}]}, "complete", "member T"),
    "unmapped": (assessment(MOVING, case={"elements": {"M1": MOVING, "77": MOVING}}), "all_mapped", "77"),
    "metres": (with_case({"M1": {"displacement_mm": wave(0.02)}}), "moved", "case taft"),
    "meganewtons": (assessment({"force_kn": wave(0.7)}), "moved", "case kobe"),
    "still storeys": (
        assessment(MOVING, case={"storeys": {"1F": {"peak_drift_rad": 1e-5, "residual_drift_rad": 0}}}),
        "moved",
        "largest drift",
    ),
    "weak force": (assessment(MOVING | {"force_kn": wave(0.45 * YIELD_KN)}), "same_member", "element M1 in case kobe"),
    "strong force": (assessment(MOVING | {"force_kn": wave(3 * YIELD_KN)}), "same_member", "3 times"),
}


@pytest.mark.parametrize(("body", "rule", "named"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_is_named_and_leaves_the_job_incomplete_until_it_is_waived(body, rule, named):
    result = assess(body)
    doubts = [check for check in result["checks"] if check["rule"].startswith("assessment.")]
    assert [(check["rule"], check["verdict"]) for check in doubts] == [(f"assessment.{rule}", "not_checked")]
    assert (result["verdict"], named in doubts[0]["reason"]) == ("incomplete", True), doubts[0]["reason"]
    waived = assess(body | {"waivers": [waiver(f"assessment.{rule}")]})
    assert (checks(waived)[rule]["doubt"], waived["summary"]["waived"]) == (doubts[0]["reason"], 1)
    assert "cases" not in body or waived["verdict"] == "pass"


def test_sound_results_raise_no_doubt():
    steady = {"displacement_mm": (10 * np.sin(np.arange(1, 401) * 0.13)).tolist()}
    result = assess(assessment(steady, case={"duration_s": 4}, waivers=[waiver("assessment.complete")]))
    assert (result["verdict"], result["summary"]["waived"], "complete" in checks(result)) == ("pass", 0, False)
    assert result["rule_versions"].keys() >= {"assessment.complete", "building.peak_drift"}


def test_a_doubt_reaches_only_its_own_members_and_can_be_waived_for_one_mark():
    members = [MORTAR | {"mark": mark} for mark in ("A", "B", "C")]
    cases = [{"name": "kobe", "elements": dict.fromkeys("ABC", MOVING)}, {"name": "taft", "elements": {"A": MOVING}}]
    result = assess({"members": members, "cases": cases, "waivers": [waiver("assessment.complete", mark="B")]})
    for judged in (result["members"], result["elements"]):
        assert [each["verdict"] for each in judged] == ["pass", "pass", "incomplete"]
    assert checks(result)["complete"]["reason"] == "There is no result for element C in case taft."
    assert checks(result["members"][1])["complete"]["verdict"] == "waived"


def test_an_id_names_an_external_id_before_a_mark():
    members = [MORTAR | {"mark": "7", "external_id": "8"}, MORTAR | {"mark": "X", "external_id": "7"}]
    result = assess({"members": members, "cases": [{"name": "kobe", "elements": {"7": MOVING, "8": MOVING}}]})
    assert [(element["id"], element["member"]) for element in result["elements"]] == [("8", "7"), ("7", "X")]


SHARING_A_MARK = [MORTAR | {"external_id": str(number)} for number in range(501)]
FAULTS = {
    "elements": {"members": SHARING_A_MARK, "elements": [{"id": str(number), "member": "M1"} for number in range(500)]},
    "elements[0].member": assessment(MOVING, elements=[{"id": "M1", "member": "M2"}]),
    "elements[1].id": assessment(MOVING, elements=[{"id": "M1", "member": "M1"}] * 2),
    "members[1].mark": assessment(MOVING) | {"members": [MORTAR] * 2},
    "cases[1].name": assessment(MOVING) | {"cases": assessment(MOVING)["cases"] * 2},
    "storeys[1].name": assessment(MOVING, storeys=[{"name": "1F"}] * 2),
    "cases[0]": assessment({"rotation_rad": wave(0.01)}),
    "cases[0].dt_s": {"members": [RUBBER], "cases": [{"name": "a", "elements": {RUBBER["mark"]: MOVING}}]},
    "cases[0].elements.M1.displacement_mm": assessment({"displacement_mm": []}),
    "cases[0].elements.M1.displacement_mm[1]": assessment({"displacement_mm": [1, float("nan")]}),
    "cases[0].elements.M1.force_kn[0]": assessment(MOVING | {"force_kn": [None]}),
    "cases[0].elements.M1.displacement_m": assessment({"displacement_m": [1]}),
    "cases[0].elements.M1.max_displacement_mm": assessment(MOVING | {"max_displacement_mm": 1}),
    "cases[0].storeys.1F.peak_drift_rad": assessment(MOVING, case={"storeys": {"1F": {"residual_drift_rad": 0}}}),
    "results[0].file": assessment(MOVING, results=[{"file": "no such file.csv"}]),
    "waivers[0].mark": assessment(MOVING, waivers=[waiver("assessment.moved", mark="M2")]),
}


@pytest.mark.parametrize(("path", "body"), FAULTS.items(), ids=FAULTS)
def test_bad_input_has_one_fault_with_its_place(path, body):
    with pytest.raises(InvalidInput) as refused:
        assess(body)
    assert [fault.path for fault in refused.value.faults] == [path]


def test_the_title_and_the_source_may_be_empty():
    request = assessment(MOVING)
    assert assess(request | {"title": "", "source": ""}) == assess(request)


@pytest.mark.parametrize("free_vibration_s", [0.02, 0.2, 0.5])
def test_a_drift_that_still_swings_gives_no_residual(free_vibration_s):
    """The history ends in a trough, near 0, while it swings about 0.006 rad with a period of 1 s."""
    time_s = np.arange(1, 1376) * DT_S
    drift = 0.006 * np.minimum(time_s, 1) + 0.008 * np.exp(-time_s / 40) * np.sin(2 * np.pi * time_s)
    series, short = {"drift_rad": drift.tolist()}, {"free_vibration_s": free_vibration_s}

    def of_storey(times):
        case = {"elements": {"M1": {"displacement_mm": wave(20, len(drift))}}, "storeys": {"1F": series}}
        return checks(assess(assessment(MOVING, case=case | times)))["residual_drift"]

    assert of_storey({"free_vibration_s": 10})["demand"] == pytest.approx(0.006, rel=0.01)
    for found in (of_storey(short), member_checks(series, BEAM, short)["residual_drift"]):
        assert found["verdict"] == "not_checked"
        assert "free_vibration_s" in found["reason"]
