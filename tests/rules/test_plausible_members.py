"""A value in a wrong unit must not pass, and a sound member must keep its verdict."""

import math
from pathlib import Path

import pytest

from rules.engine.paths import with_values
from rules.members import check_members, member_faults
from rules.registry import BUILT_IN, kinds
from tests.reference.cases import check_of, member_cases
from tests.rules.slips import in_full, passing_slips

each_kind = pytest.mark.parametrize("kind", BUILT_IN, ids=lambda kind: kind.name)
SMALLER, LARGER = {0.01, 0.001}, {100, 1000}

NO_UPPER_BOUND = {
    "mortar_brb.loading.cycles": "A demand: more cycles only add damage",
    "steel_brb.loading.cycles": "A demand: more cycles only add damage",
    "mortar_brb.loading.energy_ratio": "A demand: more is only harder to meet",
    "viscous_brb.viscous.series_modulus_mpa": "A very large one stands for a dashpot with no spring",
}
HARMLESS = {
    "timber_brb.ends.gusset_moment_knm": (SMALLER, "A weaker gusset errs on the safe side, and 0 is allowed"),
    "timber_brb.limits.fatigue_damage": (SMALLER, "A stricter limit"),
    "viscous_brb.limits.fatigue_damage": (SMALLER, "A stricter limit"),
    "rc_beam.compression_bars.area_mm2": (SMALLER, "The beam passes without these bars, and 0 is allowed"),
}
UNDETECTABLE = {
    "mortar_brb.core.end_segments[].length_mm": ({0.01}, "A step of a taper can be that short"),
    "mortar_brb.loading.energy_ratio": ({0.01}, "A weak earthquake can demand that little"),
    "rubber_damper.loading.displacement_mm": ({0.01}, "Wind can move a damper that little"),
    "viscous_brb.loading.displacement_mm": ({0.01}, "Wind can move a damper that little"),
    "rubber_damper.rubber.temperature_c": (SMALLER, "It is a real temperature"),
    "rubber_damper.rubber.shear_area_mm2": ({*SMALLER, 100}, "Real ones run from a test piece to a wall"),
    "viscous_brb.viscous.series_modulus_mpa": (LARGER, "It tends to a dashpot with no spring"),
    "viscous_brb.filler.modulus_mpa": (LARGER, "The source gives no unit, so its scale is unknown"),
    "viscous_brb.filler.softening_mpa": (SMALLER | LARGER, "The source gives no unit, and 0 is allowed"),
    "viscous_brb.filler.fractional_coefficient": (SMALLER, "No values are published, and 0 is allowed"),
}


def listed(table, kind):
    prefix = f"{kind.name}."
    return {name.removeprefix(prefix): entry for name, entry in table.items() if name.startswith(prefix)}


def doubts(members):
    assert member_faults(members) == []
    checks = (check for result in check_members(members) for check in result["checks"])
    return [check["reason"] for check in checks if check["rule"].endswith(".plausible_inputs")]


@each_kind
def test_every_input_has_an_upper_bound_or_a_reason(kind):
    def highest(field):
        stated = (field.bounds.at_most, field.bounds.below, field.plausible and field.plausible[1])
        return min((end for end in stated if end is not None), default=math.inf)

    assert {field.name for field in kind.inputs if highest(field) > 1e9} == set(listed(NO_UPPER_BOUND, kind))


@each_kind
def test_only_the_listed_slips_of_100_and_1000_pass(kind):
    members = [kind.example, in_full(kind)]
    assert [result["verdict"] for result in check_members(members)] == ["pass", "pass"]
    plain, full = (passing_slips(member, SMALLER | LARGER) for member in members)
    found = {name: plain.get(name, set()) | full.get(name, set()) for name in plain | full}
    assert found == {name: factors for name, (factors, _) in listed(HARMLESS | UNDETECTABLE, kind).items()}


def test_the_manual_names_every_slip_that_cannot_be_detected():
    rows = (Path(__file__).parents[2] / "docs/reference/validity.md").read_text("utf-8").splitlines()
    for name in UNDETECTABLE:
        assert any(all(f"`{part}`" in row for part in name.split(".", 1)) for row in rows), name


def test_every_reference_case_is_plausible():
    assert doubts([case["member"] for case in member_cases()]) == []


@pytest.mark.parametrize("scale", [0.25, 3])
@each_kind
def test_a_scale_model_and_a_very_large_member_are_plausible(kind, scale):
    powers = {"_mm": 1, "_mm2": 2, "_mm3": 3, "_mm4": 4, "_kn": 2, "_knm": 3, "_knm_per_rad": 3}

    def scaled(value, name=""):
        if isinstance(value, dict):
            return {key: scaled(each, key) for key, each in value.items() if key != "frame"}
        if isinstance(value, list):
            return [scaled(each) for each in value]
        return next((value * scale**power for end, power in powers.items() if name.endswith(end)), value)

    member = scaled(dict(kind.example))
    if kind.name == "mortar_brb":  # a test piece stands in no storey
        del member["loading"], member["limits"]
    if kind.name == "steel_brb":
        del member["loading"], member["aisc"]
    assert doubts([member]) == []


@pytest.mark.parametrize(
    ("kind", "path", "value"),
    [
        ("timber_brb", "core.thickness_mm", 2.2),  # cm
        ("timber_brb", "core.yield_strength_mpa", 23.5),  # kN/cm²
        ("timber_brb", "core.clearance_in_plane_mm", 0.001),  # m
        ("timber_brb", "restrainer.elastic_modulus_mpa", 96_900),  # kgf/cm²
        ("timber_brb", "restrainer.bearing_strength_mpa", 82.6),  # kgf/cm²
        ("timber_brb", "restrainer.second_moment_mm4", 6.5e9),  # a digit too many
        ("timber_brb", "core.wavelength_in_plane_mm", 7200),
        ("mortar_brb", "core.thickness_mm", 1.6),  # cm
        ("mortar_brb", "core.elastic_modulus_mpa", 2_100_000),  # kgf/cm²
        ("mortar_brb", "frame.brace_angle_deg", 0.785),  # rad
        ("mortar_brb", "frame.storey_height_mm", 240),  # cm
        ("mortar_brb", "limits.yield_drift_rad", 1000),  # a denominator
        ("steel_brb", "core.thickness_mm", 2.5),  # cm
        ("steel_brb", "restrainer.yield_strength_mpa", 2500),  # kgf/cm²
        ("steel_brb", "restrainer.second_moment_mm4", 1.1e8),  # with the mortar
        ("steel_brb", "ends.connection_length_mm", 55),  # cm
        ("steel_brb", "ends.gusset_stiffness_knm_per_rad", 3e5),  # kN·cm
        ("steel_brb", "frame.storey_height_mm", 400),  # cm
        ("steel_brb", "loading.out_of_plane_drift_rad", 100),  # a denominator
        ("rc_beam", "top_bars.edge_distance_mm", 7.5),  # cm
        ("rc_beam", "limits.residual_drift_rad", 0.25),  # per cent
        ("wedge_joint", "bracket.length_mm", 65),  # cm
        ("wedge_joint", "bracket.yield_strength_mpa", 3300),  # kgf/cm²
        ("rubber_damper", "limits.shear_strain", 250),  # per cent
        ("viscous_brb", "limits.core_strain", 3),  # per cent
    ],
)
def test_a_slip_is_doubted(kind, path, value):
    member = with_values(kinds()[kind].example, {path: value})
    assert member_faults([member]) == []
    (result,) = check_members([member])
    check = check_of(result, f"{kind}.plausible_inputs")
    assert result["verdict"] != "pass"
    assert check["verdict"] == "not_checked"
    assert path in check["reason"] or "width_thickness_ratio" in check["reason"]


def test_zero_on_purpose_is_plausible():
    zeros = ["core.clearance_in_plane_mm", "ends.eccentricity_mm", "ends.initial_angle_rad", "ends.initial_moment_knm"]
    loads = ["loading.moment_knm", "loading.rotation_rad", "loading.cumulative_rotation_rad"]
    brace = with_values(kinds()["timber_brb"].example, dict.fromkeys(zeros, 0))
    assert doubts([brace, with_values(kinds()["wedge_joint"].example, dict.fromkeys(loads, 0))]) == []
