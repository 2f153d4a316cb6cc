"""The RC beam beyond its reference cases: limits, rules that do not apply, and waivers."""

import pytest

from rules.members import check_members, member_faults
from rules.rc_beam import KIND
from rules.waivers import Waiver, Waivers
from tests.reference.cases import warning_ids
from tests.rules.generators import changed

LIMIT = "top_bars.proportional_limit_mpa"
CONVENTIONAL = {LIMIT: None, "top_bars.yield_strength_mpa": 345, "unbonded_length_mm": 0, "compression_bars": None}
SOFT_CONCRETE = {
    "concrete.strength_mpa": 150,
    "concrete.elastic_modulus_mpa": 10000,
    "bottom_bars.yield_strength_mpa": 200,
    "bottom_bars.area_mm2": 8000,
    "top_bars.area_mm2": 8000,
    "bottom_bars.elastic_modulus_mpa": 220000,
    "bottom_bars.edge_distance_mm": 1,
}
TOP_BARS_WAIVED = [Waiver("rc_beam.top_bar_elastic", "accepted by the client")]


def result_with(changes, waivers=()):
    member = changed(KIND.example, changes)
    assert member_faults([member]) == []
    return check_members([member], Waivers(waivers))[0]


def verdicts(result):
    return [check["verdict"] for check in result["checks"]]


def test_the_drift_rules_come_first():
    names = [check["rule"].removeprefix("rc_beam.") for check in result_with({})["checks"]]
    assert names == ["residual_drift", "self_centring", "top_bar_elastic", "bottom_bar_yield"]


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"clear_span_mm": 1599, "unbonded_length_mm": 0}, "clear_span_mm", "at least"),
        ({"unbonded_length_mm": 1751}, "unbonded_length_mm", "at most"),
        *(
            ({f"{bars}_bars.area_mm2": 17601}, f"{bars}_bars.area_mm2", "17600")
            for bars in ("top", "bottom", "compression")
        ),
        *(
            ({f"{bars}_bars.edge_distance_mm": 201}, f"{bars}_bars.edge_distance_mm", "200")
            for bars in ("top", "bottom")
        ),
        ({LIMIT: 345}, LIMIT, "greater than"),
        ({LIMIT: 981}, LIMIT, "at most"),
        (CONVENTIONAL | {"top_bars.yield_strength_mpa": 518}, LIMIT, "is required"),
        (CONVENTIONAL | {"unbonded_length_mm": 1}, "unbonded_length_mm", "must be 0"),
        (CONVENTIONAL | {"compression_bars.area_mm2": 1}, "compression_bars.area_mm2", "must be 0"),
        (CONVENTIONAL | {"overrides.second_stiffness_ratio": 0}, "overrides.second_stiffness_ratio", "left out"),
        ({"bottom_bars.area_mm2": 800}, "bottom_bars.area_mm2", "as soon as it cracks"),
        ({"top_bars.area_mm2": 800, "overrides.yield_drift_rad": 0.005}, "top_bars.area_mm2", "as soon as it cracks"),
        (SOFT_CONCRETE, "concrete.elastic_modulus_mpa", "as soon as it cracks"),
        (CONVENTIONAL | {"bottom_bars.area_mm2": 17000}, "bottom_bars.area_mm2", "yield drift is not positive"),
        ({"overrides.yield_drift_rad": 0.015}, LIMIT, "second stiffness is not"),
        (
            {"overrides.yield_drift_rad": 0.015, "overrides.second_stiffness_ratio": 0.2},
            LIMIT,
            "second stiffness is not",
        ),
        ({"overrides.yield_drift_rad": 0.00039}, "loading.drift_rad", "50 times"),
    ],
)
def test_invalid_combinations(changes, path, words):
    [(_, fault)] = member_faults([changed(KIND.example, changes)])
    assert fault.path == path
    assert words in fault.message


def test_a_conventional_beam_has_one_rule():
    result = result_with(CONVENTIONAL, TOP_BARS_WAIVED)
    assert verdicts(result) == ["fail", *["not_applicable"] * 3]
    assert not {"proportional_limit_drift_rad", "required_second_stiffness_ratio"} & set(result["quantities"])


def test_a_beam_that_does_not_yield_has_nothing_to_recentre():
    result = result_with({"loading.drift_rad": 0.005})
    assert verdicts(result) == ["pass", "not_applicable", "pass", "pass"]
    assert not {"reloading_stiffness_ratio", "required_second_stiffness_ratio"} & set(result["quantities"])


def test_self_centring_is_only_advice():
    result = result_with({"overrides.second_stiffness_ratio": 0.15})
    assert (result["verdict"], verdicts(result)[1]) == ("pass", "fail")


def test_waiving_top_bars_that_fail_leaves_the_drift_unchecked():
    beyond = {"loading.drift_rad": 0.03}
    assert result_with(beyond)["verdict"] == "fail"
    result = result_with(beyond, TOP_BARS_WAIVED)
    assert (result["verdict"], verdicts(result)) == ("incomplete", ["not_checked", "not_checked", "waived", "pass"])
    assert all("rc_beam.top_bar_elastic" in check["reason"] for check in result["checks"][:2])
    assert "rc_beam.top_bars_not_elastic" in warning_ids(result)


def test_waiving_top_bars_that_pass_costs_nothing():
    result = result_with({}, TOP_BARS_WAIVED)
    assert (result["verdict"], verdicts(result)) == ("pass", ["pass", "pass", "waived", "pass"])


@pytest.mark.parametrize(
    ("path", "boundary", "others"),
    [
        ("clear_span_mm", 1600, {"unbonded_length_mm": 0}),
        ("unbonded_length_mm", 1750, {}),
        *((f"{bars}_bars.area_mm2", 17600, {}) for bars in ("top", "compression")),
        ("bottom_bars.area_mm2", 17600, {"top_bars.area_mm2": 17600}),
        *((f"{bars}_bars.edge_distance_mm", 200, {}) for bars in ("top", "bottom")),
        (LIMIT, 980, {}),
        ("top_bars.yield_strength_mpa", 517.5, CONVENTIONAL),
        ("overrides.yield_drift_rad", 0.0004, {}),
    ],
)
def test_a_value_on_its_limit_is_valid(path, boundary, others):
    assert member_faults([changed(KIND.example, others | {path: boundary})]) == []


@pytest.mark.parametrize(("length", "warned"), [(400, False), (400.1, True)])
def test_an_unbonded_length_above_half_the_depth_is_warned_of(length, warned):
    assert ("rc_beam.long_unbonded_length" in warning_ids(result_with({"unbonded_length_mm": length}))) == warned


@pytest.mark.parametrize(
    ("path", "tested", "untested"),
    [
        ("clear_span_mm", 6400, 6500),
        ("unbonded_length_mm", 400, 390),
        ("top_bars.area_mm2", 3916, 3900),
        ("bottom_bars.area_mm2", 1606, 1600),
        ("compression_bars.area_mm2", 4075.8, 4100),
    ],
)
def test_tested_ranges_scale_with_the_section(path, tested, untested):
    noticed = [path in (w.get("field") for w in result_with({path: value})["warnings"]) for value in (tested, untested)]
    assert noticed == [False, True]


@pytest.mark.parametrize("bars", ["top_bars", "bottom_bars"])
def test_a_section_that_yields_just_as_it_cracks_is_invalid(bars):
    area = 0.56 * 36**0.5 * 550 * 800**2 / 6 / (0.9 * 345 * 725)
    [(_, fault)] = member_faults([changed(KIND.example, {f"{bars}.area_mm2": area})])
    assert fault == (f"{bars}.area_mm2", "is too small: the section would yield as soon as it cracks")
