"""Layouts of braces, Rayleigh damping and the peaks of members, where the reference file has no case."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from calc.dynamics.imposed_history import drive
from calc.dynamics.laws import Bilinear, Brb
from calc.dynamics.models import Clock, FrameBrace, Rayleigh, ShearBrace, ShearModel, ShearStorey
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from calc.motion import Motion
from tests.calc.dynamics import opensees_values
from tests.support.frames import noise, plain_frame
from tests.support.models import load_frame, load_shear_model

CLOCK = Clock(0.005, 2)
BRB = Brb(stiffness_kn_per_mm=100, yield_force_kn=300, core_length_mm=2000)


def pinned_frame(*braces, **changes):
    """One storey of 4 m on a bay of 6 m, which only its braces hold."""
    frame = plain_frame(braces=braces, base="pinned", **changes)
    [storey] = frame.storeys
    return replace(frame, storeys=[replace(storey, beam=replace(storey.beam, ends="pinned"))])


@pytest.mark.parametrize("name", opensees_values.MODELS)
def test_opensees_agrees(name):
    model, expected = opensees_values.MODELS[name], json.loads(opensees_values.STORED.read_text("utf-8"))[name]
    structure = assemble(load_frame(model) if "bays_mm" in model else load_shear_model(model))
    response = shake(structure, opensees_values.MOTION, opensees_values.CLOCK)
    assert structure.periods_s[0] == pytest.approx(expected["first_period_s"], rel=1e-9)
    assert response.peak_drift_rad == pytest.approx(expected["peak_drift_rad"], rel=1e-3)
    assert response.energy_balance_error < 1e-8


@pytest.mark.parametrize("linear_steps", [True, False])
@pytest.mark.parametrize("include_braces", [None, True, False])
def test_a_shear_storey_decays_at_the_damping_ratio_that_is_reported(include_braces, linear_steps):
    """The brace has three quarters of the stiffness, and Rayleigh's two terms give 2 % each."""
    spring, brace = Bilinear(stiffness_kn_per_mm=10), Bilinear(stiffness_kn_per_mm=30)
    braces = [] if include_braces is None else [ShearBrace(law=brace, count=1, angle_deg=0)]
    storey = ShearStorey(height_mm=4000, mass_t=100, spring=spring, braces=braces)
    rayleigh = Rayleigh(modes=[1, 1], include_braces=bool(include_braces))
    structure = assemble(ShearModel(storeys=[storey], damping_ratio=0.04, p_delta=False, rayleigh=rayleigh))
    ratio, period = 0.025 if include_braces is False else 0.04, structure.periods_s[0]
    assert structure.first_mode_damping_ratio == pytest.approx(ratio)

    step = period / math.sqrt(1 - ratio**2) / 400
    response = shake(structure, Motion(np.ones(1), step), Clock(step, 7 * period), linear_steps=linear_steps)
    drift = response.histories.drift_rad[:, 0]
    decrement = math.log(drift[100] / drift[2100]) / 5
    assert decrement == pytest.approx(2 * math.pi * ratio / math.sqrt(1 - ratio**2), rel=1e-3)


@pytest.mark.parametrize("direction", ["up_right", "up_left", "chevron", "v"])
def test_the_peaks_of_a_pin_jointed_frame_follow_from_statics(direction):
    frame = pinned_frame(FrameBrace(law=BRB, bay=1, direction=direction, traced=True), damping_ratio=0)
    response = shake(assemble(frame), noise(1, 10), CLOCK)
    forces = [force.astype(float) for _, force in response.histories.members.values()]
    up, nothing = 4 / math.hypot(4, 6 / len(forces)), 0 * forces[0]
    pushes = {"up_right": [nothing, forces[0]], "up_left": [forces[0], nothing], "chevron": [sum(forces) / 2] * 2}
    compression = up * np.array(pushes.get(direction, forces))
    mid_span = np.abs(up * sum(forces) * 6 / 4).max() if direction == "chevron" else 0
    assert response.columns.compression_kn[0] == pytest.approx(compression.max(axis=1), abs=1e-3)
    assert response.columns.tension_kn[0] == pytest.approx(-compression.min(axis=1), abs=1e-3)
    assert response.columns.moment_knm[0] == pytest.approx([0, 0], abs=1e-3)
    assert response.mid_span_moment_knm[0] == pytest.approx([mid_span], abs=1e-3)
    assert np.abs(forces).max() > BRB.yield_force_kn


def test_each_leg_has_its_own_trace_and_peaks_which_leave_out_rayleigh_damping():
    brace = FrameBrace(law=replace(BRB, damping_kn_s_per_mm=0.5), bay=1, direction="chevron", traced=True)
    response = shake(assemble(pinned_frame(brace, rayleigh=Rayleigh(modes=[1, 1]))), noise(1, 10), CLOCK)
    [[legs]] = response.braces
    for leg, (peaks, trace) in enumerate(zip(legs, response.traces_of(0, 0), strict=True)):
        displacement, force = response.histories.members[0, 0, leg]
        assert np.corrcoef(displacement, response.histories.drift_rad[:, 0])[0, 1] * (1, -1)[leg] > 0.9
        spring = np.abs(drive(BRB, displacement, None)).max()
        assert peaks == pytest.approx((np.abs(displacement).max(), spring, force.max(), -force.min()), rel=1e-5)
        assert trace.peak_force_kn == max(peaks.tension_kn, peaks.compression_kn) > 1.01 * spring
    shear = 0.6 * (response.histories.members[0, 0, 0][1] - response.histories.members[0, 0, 1][1])
    assert response.peak_shear_kn[0] == pytest.approx(np.abs(shear).max(), rel=0.01)


def test_a_weakened_hinge_yields_at_its_own_moment():
    frame = plain_frame(hardening_ratio=1e-9)
    [storey] = frame.storeys
    columns = [replace(storey.column, hinge_moment_knm=moment) for moment in (300, 500)]
    response = shake(assemble(replace(frame, storeys=[replace(storey, column=columns)])), noise(1, 10), CLOCK)
    assert response.columns.moment_knm[0] == pytest.approx([300, 500], rel=1e-4)


def test_a_storey_spring_may_follow_the_brb_law():
    storey = ShearStorey(height_mm=4000, mass_t=50, spring=BRB, traced=True)
    structure = assemble(ShearModel(storeys=[storey], damping_ratio=0.02, p_delta=False))
    response = shake(structure, noise(1, 10), CLOCK)
    displacement, force = response.histories.members[0, "spring"]
    assert force.max() > BRB.yield_force_kn
    assert force == pytest.approx(drive(BRB, displacement, None), abs=1e-3)
    assert (response.braces, response.columns, response.mid_span_moment_knm) == ([[]], None, None)
