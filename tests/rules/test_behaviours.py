"""The laws and displacements that members bring to a model, against values worked by hand."""

import numpy as np
import pytest

from calc.dynamics.trace import Trace
from rules.building.placements import case_of
from rules.members import check_members
from rules.registry import kinds
from rules.timber_brb.quantities import Ny

MORTAR_ENDS_MM_PER_KN = 2 * (329 / 7560 + 376.5 / 22600) / 205


def behaviour_of(name):
    kind = kinds()[name]
    return kind.behaviour(kind.batch_of(kind.example))


@pytest.mark.parametrize(
    ("kind", "strain", "displacement_mm"),
    [
        ("timber_brb", 0.0005, 1.6 + 0.0005 * 2640 * 1800 / 7656),
        ("timber_brb", 0.02, 64 + 620.4 * 1800 / (205 * 7656)),
        ("mortar_brb", 0.0005, 0.47 + 0.0005 * 205 * 1680 * MORTAR_ENDS_MM_PER_KN),
        ("mortar_brb", 0.02, 18.8 + 456.96 * MORTAR_ENDS_MM_PER_KN),
        ("rubber_damper", 1.5, 15),
        ("viscous_brb", 0.02, 40),
    ],
)
def test_elastic_ends_stretch_only_until_the_core_yields(kind, strain, displacement_mm):
    assert behaviour_of(kind).displacement_mm(strain) == pytest.approx(displacement_mm)


def test_a_mortar_brace_pushed_once_keeps_its_elastic_energy_out_of_the_plastic():
    yield_mm = 456.96 * (940 / (205 * 1680) + MORTAR_ENDS_MM_PER_KN)
    push = Trace.of(np.array([yield_mm, 20]), np.array([456.96, 456.96]))
    strain = (20 - 456.96 * MORTAR_ENDS_MM_PER_KN) / 940
    assert case_of({}, behaviour_of("mortar_brb").observe(push)).observed == pytest.approx(
        {
            "core_strain": strain,
            "fatigue_damage": (strain / 2 / 0.2048) ** (1 / 0.49),
            "plastic_energy_knm": 0.45696 * (20 - yield_mm),
        }
    )


def test_a_viscous_brace_yields_at_its_strength():
    assert behaviour_of("viscous_brb").law(0).hysteretic.yield_strain == pytest.approx(225 / 205000)


@pytest.mark.parametrize("storey_shear_kn", [None, 6000])
def test_a_beam_lends_its_yield_drift_to_the_storey(storey_shear_kn):
    beam = check_members([kinds()["rc_beam"].example])[0]["quantities"]
    law = behaviour_of("rc_beam").law(3600, storey_shear_kn)
    assert (law.yield_force_kn, law.yield_force_kn / law.stiffness_kn_per_mm, law.hardening_ratio) == pytest.approx(
        (storey_shear_kn or beam["yield_shear_kn"], 3600 * beam["yield_drift_rad"], beam["second_stiffness_ratio"])
    )


def test_a_beam_is_observed_up_to_a_ductility_of_50():
    yield_drift = check_members([kinds()["rc_beam"].example])[0]["quantities"]["yield_drift_rad"]
    within, beyond = (case_of({}, behaviour_of("rc_beam").observe(mu * yield_drift, -0.002)) for mu in (50, 50.01))
    assert within.observed == {"drift_rad": 50 * yield_drift, "residual_drift_rad": 0.002}
    assert beyond.observed["drift_rad"] == np.inf


def test_a_term_is_in_newtons_whether_or_not_it_has_a_name():
    brace = behaviour_of("timber_brb")
    assert brace[Ny] == brace[1 * Ny] == 235 * 120 * 22
