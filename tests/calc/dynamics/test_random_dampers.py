"""Seeded frames and shear models with dampers. KENTEI_TEST_DAMPERS sets how many."""

import math
import os
from dataclasses import replace

import numpy as np
import pytest

from calc.dynamics import laws
from calc.dynamics.imposed_history import drive
from calc.dynamics.models import Clock, FrameBrace, ShearBrace, ShearModel, ShearStorey
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import noise, random_frame


def around(rng, value, factor=3.0):
    return value * factor ** rng.uniform(-1, 1)


def rubber(rng, exponent):
    return laws.RubberDamper(
        shear_area_mm2=around(rng, 3e5, 10),
        thickness_mm=around(rng, 20),
        temperature_c=rng.uniform(-20, 60),
        reference_strain=1.0,
        hysteretic=hysteretic(rng, 4.0, 0.05),
        viscoelastic=laws.Viscoelastic(
            modulus_mpa=rng.choice([0, 0.1]), fractional_coefficient=1.0, fractional_order=rng.uniform(0.05, 0.95)
        ),
        viscous=laws.Dashpot(unit_rate_stress_mpa=around(rng, 0.15, 5), rate_exponent=exponent),
    )


def viscous_brace(rng, exponent):
    filler = {"face_thickness_mm": 1, "edge_thickness_mm": 2, "modulus_mpa": 0.00147, "softening_mpa": 0.000178}
    return laws.ViscousBrace(
        width_mm=around(rng, 120),
        thickness_mm=16,
        plastic_length_mm=around(rng, 2000),
        hysteretic=hysteretic(rng, 205000, 0.0011),
        viscous=laws.Maxwell(unit_rate_stress_mpa=around(rng, 60), rate_exponent=exponent, series_modulus_mpa=1e5),
        filler=laws.Filler(**filler, fractional_coefficient=5, fractional_order=0.5),
    )


def hysteretic(rng, modulus_mpa, yield_strain):
    return laws.MenegottoPinto(
        initial_modulus_mpa=modulus_mpa,
        post_yield_modulus_mpa=modulus_mpa * rng.choice([0, 0.01, 0.06]),
        yield_strain=yield_strain,
        transition_exponent=rng.choice([0.5, 2, 30]),
    )


def random_model(seed):
    rng = np.random.default_rng([seed, 1])

    def dampers():
        for _ in range(rng.integers(1, 3)):
            law = (rubber if rng.random() < 0.75 else viscous_brace)(rng, rng.choice([0.1, 0.1, 0.3, 0.6, 1]))
            support = rng.choice([math.inf, math.inf, around(rng, 300, 10), 1e6])
            yield {"law": law, "support_stiffness_kn_per_mm": support, "traced": True}

    def storey():
        spring = rng.choice([laws.Bilinear, laws.PeakOriented])(
            stiffness_kn_per_mm=around(rng, 200), yield_force_kn=around(rng, 3000), hardening_ratio=rng.choice([0, 0.2])
        )
        braces = [ShearBrace(count=rng.integers(1, 5), angle_deg=rng.uniform(0, 60), **each) for each in dampers()]
        return ShearStorey(height_mm=3600, mass_t=around(rng, 200), spring=spring, braces=braces)

    def braced(storey):
        bays, directions = len(frame.bays_mm), ["up_right", "up_left"]
        braces = [FrameBrace(bay=rng.integers(bays) + 1, direction=rng.choice(directions), **d) for d in dampers()]
        return replace(storey, braces=braces)

    if seed % 2:
        storeys = [storey() for _ in range(rng.integers(1, 13))]
        return ShearModel(storeys=storeys, damping_ratio=rng.choice([0, 0.02, 0.2]), p_delta=rng.random() < 0.5)
    frame = random_frame(seed)
    return replace(frame, storeys=[braced(storey) for storey in frame.storeys])


@pytest.mark.parametrize("seed", range(int(os.environ.get("KENTEI_TEST_DAMPERS", "30"))))
def test_it_completes_or_collapses_in_balance_and_linear_steps_change_nothing(seed):
    motion, clock = noise(seed, [0.01, 1, 4, 8, 12][seed % 5], seconds=5), Clock([0.002, 0.005, 0.02][seed % 3], 8)
    structure = assemble(random_model(seed))
    fast, general = shake(structure, motion, clock), shake(structure, motion, clock, linear_steps=False)
    assert fast.ending is general.ending is not Ending.NOT_CONVERGED
    assert max(fast.energy_balance_error, general.energy_balance_error) < 1e-6
    drift = general.histories.drift_rad
    np.testing.assert_allclose(fast.histories.drift_rad, drift, atol=1e-5 * np.abs(drift).max())
    for slot, trace in general.traces.items():
        assert fast.traces[slot].peak_force_kn == pytest.approx(trace.peak_force_kn, rel=1e-5)


@pytest.mark.parametrize("support", [math.inf, 200])
def test_floors_stay_in_balance_while_a_steep_dashpot_brings_them_to_rest(support):
    law = rubber(np.random.default_rng(1), 0.1)
    brace = ShearBrace(law=law, count=1, angle_deg=0, support_stiffness_kn_per_mm=support, traced=True)
    storey = ShearStorey(height_mm=4000, mass_t=50, spring=laws.Bilinear(stiffness_kn_per_mm=50), braces=[brace])
    structure = assemble(ShearModel(storeys=[storey] * 3, damping_ratio=0, p_delta=False))
    response = shake(structure, noise(1, 8, seconds=3), Clock(0.005, 30))
    assert response.ending is Ending.COMPLETED
    histories = response.histories
    inertia = 50 * np.cumsum(histories.absolute_acceleration_m_per_s2[:, ::-1], axis=1)[:, ::-1]
    np.testing.assert_allclose(histories.shear_kn, -inertia, rtol=1e-5, atol=1e-4)
    displacement, force = (series[1:400].astype(float) for series in histories.members[0, 0])
    moving = np.abs(np.diff(displacement, prepend=0)) > 1e-3  # single precision blurs slower rates
    np.testing.assert_allclose(drive(law, displacement, 0.005, lambda _: None)[moving], force[moving], atol=0.1)
