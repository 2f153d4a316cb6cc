"""Rules on the request itself, on a kind of our own."""

import math
from types import SimpleNamespace

import pytest

from rules.engine import Finding, Implausible, Input, Kind, Quantity, Rows, Rule
from rules.engine.findings import MOST_FINDINGS
from rules.engine.messages import Message
from rules.engine.results import member_results
from rules.engine.slips import likely_slip
from rules.engine.units import BY_LABEL
from rules.registry import coverage

force = Input("force_kn", "N", "Force", plausible=(1, math.inf))
strength = Input("strength_mpa", "f", "Strength", default=1e6, plausible=(70, 1500))
area = Input("area_mm2", "A", "Area")
hole = Input("hole_mm2", "A_h", "Hole", optional=True, plausible=(0, 0.5), plausible_per=area)
rows = Rows("rows", "Rows", at_most=20)
gap = Input("rows[].gap_mm", "g", "Gap", plausible=(1, 10))
stress = Quantity("stress_mpa", "s", "Stress", force / area, plausible=(0.1, math.inf))


class Tension(Rule):
    id, version, title, source, unit = "bar.tension", 1, "Tension", "None", "MPa"
    applies = area < 1e5
    demand, capacity = stress, strength
    advice = (
        Finding(stress > 2 * strength, Message("bar.more_area", "Use at least {area} mm²."), area=force / strength),
    )


huge = Implausible(area > 1e5, Message("bar.huge", "{field} is {area}."), at=area, area=area)
DECLARED = SimpleNamespace(all=[force, strength, area, hole, rows, gap, stress, Tension, huge])
BAR = Kind(name="bar", title="Bar", source="None", not_checked=(), example={}, modules=(DECLARED,))
SOUND = {"force_kn": 100, "strength_mpa": 235, "area_mm2": 1000, "rows": [{"gap_mm": 2}, {"gap_mm": 3}]}


def checked(member, **waivers):
    [result] = member_results(BAR, BAR.batch_of(member), {f"bar.{rule}": [why] for rule, why in waivers.items()})
    return result, {check["rule"].removeprefix("bar."): check for check in result["checks"]}


@pytest.mark.parametrize("change", [{}, {"strength_mpa": 1500}, {"hole_mm2": 500 + 1e-10}, {"force_kn": 1}])
def test_a_plausible_member_does_not_list_the_rule_and_its_waiver_counts_for_nothing(change):
    result, checks = checked(SOUND | change, plausible_inputs="No need")
    assert (result["verdict"], result["waived"], list(checks)) == ("pass", 0, ["tension"])


def test_a_default_is_not_doubted():
    assert checked({key: SOUND[key] for key in SOUND if key != "strength_mpa"})[0]["verdict"] == "pass"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (
            {"strength_mpa": 2400},
            "strength_mpa is 2,400 MPa, but is usually between 70 MPa and 1,500 MPa. "
            "If it is in kgf/cm², it would be 235.36 MPa.",
        ),
        (
            {"force_kn": 0.5},
            "force_kn is 0.5 kN, but is usually at least 1 kN. If it is in tf, it would be 4.90332 kN.",
        ),
        ({"hole_mm2": 501}, "hole_mm2 is 501 mm², but is usually at most 500 mm². Check its unit and its digits."),
        (
            {"rows": [{"gap_mm": 2}, {"gap_mm": 0.003}]},
            "rows[1].gap_mm is 0.003 mm, but is usually between 1 mm and 10 mm. If it is in m, it would be 3 mm.",
        ),
        (
            {"force_kn": 1, "area_mm2": 2e4},
            "stress_mpa is 0.05 MPa, but is usually at least 0.1 MPa. "
            "Check the units of the inputs from which it is calculated.",
        ),
    ],
)
def test_an_implausible_value_leaves_the_member_incomplete_until_it_is_waived(change, reason):
    result, checks = checked(SOUND | change)
    assert (result["verdict"], result["governing"]) == ("incomplete", "bar.tension")
    assert (checks["plausible_inputs"]["verdict"], checks["plausible_inputs"]["reason"]) == ("not_checked", reason)
    result, checks = checked(SOUND | change, plausible_inputs="Measured")
    assert (result["verdict"], result["waived"]) == ("pass", 1)
    assert (checks["plausible_inputs"]["reason"], checks["plausible_inputs"]["doubt"]) == ("Measured", reason)


def test_each_member_of_a_batch_has_its_own_doubt():
    members = [SOUND, SOUND | {"strength_mpa": 2400}, SOUND | {"force_kn": 0.5}]
    [(_, batch)] = BAR.batches(members)
    assert member_results(BAR, batch, {}) == [checked(member)[0] for member in members]


def test_a_failure_outranks_a_doubt_and_has_its_advice():
    result, checks = checked(SOUND | {"strength_mpa": 20})
    assert (result["verdict"], checks["tension"]["reason"]) == ("fail", "Use at least 5,000 mm².")


def test_a_waived_doubt_does_not_pass_a_member_that_no_rule_examines():
    result, checks = checked(SOUND | {"area_mm2": 2e5}, plausible_inputs="Large")
    assert (result["verdict"], checks["plausible_inputs"]["doubt"]) == ("incomplete", "area_mm2 is 200,000.")


def test_a_reason_has_a_bounded_length():
    reason = checked(SOUND | {"rows": [{"gap_mm": 99}] * 20})[1]["plausible_inputs"]["reason"]
    assert reason.count("gap_mm") == MOST_FINDINGS
    assert reason.endswith("There are more such findings.")


@pytest.mark.parametrize(
    ("value", "unit", "ends", "meant"),
    [
        (205, "MPa", (150_000, 230_000), "in GPa, it would be 205,000 MPa"),
        (100, "rad", (0, 0.06), "a denominator, it would be 0.01 rad"),
        (1.05, "", (0.9, 1), "a denominator, it would be 0.952381"),
        (3, "", (0, 0.1), "in %, it would be 0.03"),
        (360, "mm", (1500, 30_000), "in cm, it would be 3,600 mm"),
        (30_000, "kNm", (0, 1000), "in kN·mm, it would be 30 kNm"),
        (3e7, "kNm", (1, 1000), "in N·mm, it would be 30 kNm"),
        (3000, "kNm/rad", (20, 50), "in kN·cm/rad, it would be 30 kNm/rad"),
        (2, "rad", (0, 0.06), "in %, it would be 0.02 rad"),
        (2, "rad", (0.03, 0.06), "in °, it would be 0.0349066 rad"),
        (5, "s", (0, 0.1), "in ms, it would be 0.005 s"),
        (20, "mm²", (500, 5e4), "in cm², it would be 2,000 mm²"),
        (0.002, "mm²", (500, 5e4), "in m², it would be 2,000 mm²"),
        (200, "mm³", (1e5, 1e7), "in cm³, it would be 200,000 mm³"),
        (0.002, "mm³", (1e5, 1e7), "in m³, it would be 2,000,000 mm³"),
        (300, "mm⁴", (1e6, 1e9), "in cm⁴, it would be 3,000,000 mm⁴"),
        (3e-6, "mm⁴", (1e6, 1e9), "in m⁴, it would be 3,000,000 mm⁴"),
        (235_000, "MPa", (70, 1500), "in kN/m², it would be 235 MPa"),
        (2.35e8, "MPa", (70, 1500), "in Pa, it would be 235 MPa"),
        (23.5, "MPa", (70, 1500), "in kN/cm², it would be 235 MPa"),
        (50, "MPa", (300, 400), "in ksi, it would be 344.738 MPa"),
        (9e5, "kN", (1, 5000), "in N, it would be 900 kN"),
        (4e4, "kN/mm", (1, 100), "in kN/m, it would be 40 kN/mm"),
        (400, "kN/mm", (1, 100), "in kN/cm, it would be 40 kN/mm"),
    ],
)
def test_the_likely_slip(value, unit, ends, meant):
    assert likely_slip(value, BY_LABEL[unit], *ends) == f"If it is {meant}."


@pytest.mark.parametrize(("value", "unit", "ends"), [(0, "mm", (0, 1)), (0.5, "", (1, 4)), (1e4, "", (1, 4))])
def test_no_slip_is_named_if_none_explains_the_value(value, unit, ends):
    assert likely_slip(value, BY_LABEL[unit], *ends).code == "slip.unknown"


def test_a_result_covers_the_rules_of_its_own_kinds():
    covered = coverage({"building", "unknown"})
    assert covered["rule_versions"]["building.time_step"] == 1
    assert {rule.partition(".")[0] for rule in covered["rule_versions"]} == set(covered["not_checked"]) == {"building"}
