"""The rubber damper and the viscous brace beyond their reference cases."""

import pytest

from rules import rubber_damper, viscous_brb
from rules.members import check_members, member_faults
from tests.reference.cases import check_of, warning_ids
from tests.rules.generators import changed

RUBBER, BRACE = rubber_damper.KIND, viscous_brb.KIND
each_kind = pytest.mark.parametrize("kind", [RUBBER, BRACE], ids=lambda kind: kind.name)


def result_with(kind, changes):
    member = changed(kind.example, changes)
    assert member_faults([member]) == []
    return check_members([member])[0]


@pytest.mark.parametrize(
    ("kind", "path", "valid", "invalid", "words"),
    [
        (RUBBER, "hysteretic.post_yield_modulus_mpa", 4, 4.01, "hysteretic.initial_modulus_mpa"),
        (RUBBER, "hysteretic.yield_strain", 1e-4, 9e-5, "at least 0.0001"),
        (RUBBER, "rubber.temperature_c", -20, -21, "at least -20"),
        (RUBBER, "rubber.temperature_c", 60, 61, "at most 60"),
        (RUBBER, "rubber.reference_strain", 3, 3.1, "at most 3"),
        (RUBBER, "viscous.unit_rate_stress_mpa", 0, -1, "at least 0"),
        (RUBBER, "loading.displacement_mm", 1, None, "required"),
        (BRACE, "hysteretic.post_yield_modulus_mpa", 205000, 205001, "core.elastic_modulus_mpa"),
        (BRACE, "core.yield_strength_mpa", 20.5, 20.4, "core.elastic_modulus_mpa"),
        (BRACE, "viscous.unit_rate_stress_mpa", 1, 0, "greater than 0"),
        (BRACE, "filler.modulus_mpa", 1, None, "required"),
    ],
)
def test_invalid_input_names_its_field_and_cause(kind, path, valid, invalid, words):
    result_with(kind, {path: valid})
    [(_, fault)] = member_faults([changed(kind.example, {path: invalid})])
    assert fault.path == path
    assert words in fault.message


@pytest.mark.parametrize(("kind", "strain"), [(RUBBER, "shear_strain"), (BRACE, "core_strain")])
@pytest.mark.parametrize("absent", ["loading", "limits"])
def test_strain_is_not_checked_without_an_amplitude_and_a_limit(kind, strain, absent):
    result = result_with(kind, {absent: None})
    check = check_of(result, f"{kind.name}.{strain}")
    assert (result["verdict"], check["verdict"]) == ("incomplete", "not_checked")
    assert check["reason"] == ("needs loading.displacement_mm" if absent == "loading" else f"needs limits.{strain}")


@each_kind
def test_a_pass_warns_that_the_model_is_not_validated(kind):
    assert warning_ids(result_with(kind, {})) == [f"{kind.name}.not_validated"]


def test_only_the_steel_modulus_and_the_fatigue_limit_have_defaults():
    defaults = [f.name for f in (*RUBBER.inputs, *BRACE.inputs) if f.default is not None]
    assert defaults == ["core.elastic_modulus_mpa", "limits.fatigue_damage"]


@each_kind
def test_without_a_period_only_static_quantities_are_reported(kind):
    result = result_with(kind, {"loading.period_s": None})
    assert result["verdict"] == "pass"
    assert [name for name in result["quantities"] if name.endswith("_knm")] == ["hysteretic_energy_knm"]


def test_a_brace_needs_neither_filler_nor_dashpot():
    whole, bare = result_with(BRACE, {}), result_with(BRACE, {"filler": None, "viscous": None})
    assert bare["quantities"] == {k: v for k, v in whole["quantities"].items() if not k.startswith("filler")}


@pytest.mark.parametrize(
    ("theta", "verdict", "governing"),
    [(-0.1, "fail", "temperature_range"), (0, "pass", "shear_strain"), (40.1, "fail", "temperature_range")],
)
def test_temperature_governs_only_when_it_fails(theta, verdict, governing):
    result = result_with(RUBBER, {"rubber.temperature_c": theta})
    assert (result["verdict"], result["governing"]) == (verdict, f"rubber_damper.{governing}")
