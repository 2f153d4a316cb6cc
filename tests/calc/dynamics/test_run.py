import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from calc.dynamics import run
from calc.dynamics.imposed_history import drive
from calc.dynamics.laws import Bilinear, Brb
from calc.dynamics.models import Clock, FrameBrace, Rayleigh
from calc.dynamics.response import Ending
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from calc.motion import Motion
from tests.support.frames import noise, plain_frame, record

CLOCK = Clock(0.005, 2)


def chevron(stiffness=100, strength=300, core=2000):
    law = Brb(stiffness_kn_per_mm=stiffness, yield_force_kn=strength, core_length_mm=core)
    return {"braces": [FrameBrace(bay=1, direction="chevron", law=law)], "rayleigh": Rayleigh(modes=[1, 2])}


def test_the_first_mode_decays_at_the_damping_ratio():
    structure = assemble(plain_frame(10, strength_mpa=1e6))
    period = structure.periods_s[0]
    resonant = Motion(0.01 * np.sin(2 * np.pi * np.arange(1000) / 200), period / 200)
    roof = shake(structure, resonant, Clock(period / 200, 14 * period)).histories.drift_rad.sum(axis=1)
    first, tenth_after = (roof[200 * cycle : 200 * (cycle + 1)].max() for cycle in (7, 17))
    assert tenth_after / first == pytest.approx(0.2845, rel=0.01)


def test_a_stiff_storey_reports_the_absolute_acceleration():
    mass = 100 * (0.02 / assemble(plain_frame()).periods_s[0]) ** 2
    response = shake(assemble(plain_frame(mass_t=mass)), record("El_centro_NS.csv"), CLOCK)
    assert response.peak_absolute_acceleration_m_per_s2[0] == pytest.approx(3.417, rel=0.05)


@pytest.mark.parametrize("steps_per_leg", [1, 5, 500])
def test_a_brace_at_any_step_size(steps_per_leg):
    law = Bilinear(stiffness_kn_per_mm=100, yield_force_kn=100, hardening_ratio=0.1)
    path = np.interp(np.arange(5 * steps_per_leg + 1) / steps_per_leg, range(6), [0, 3, 2, 4, -2, 0.5])
    forces = drive(law, path, None, lambda _: None)[steps_per_leg::steps_per_leg]
    assert forces == pytest.approx([120, 20, 130, -110, 95], abs=1e-6)


def test_the_ground_starts_and_ends_at_zero():
    response = shake(assemble(plain_frame()), Motion(np.array([2.0, 4.0]), 0.02), Clock(0.01, 1))
    assert response.histories.ground_acceleration_m_per_s2.tolist() == [0, 1, 2, 3, 4, 2] + [0] * 101
    assert response.ended_at_s == pytest.approx(1.06)


def test_still_ground_moves_nothing():
    response = shake(assemble(plain_frame(2, base="pinned")), Motion(np.zeros(10), 0.02), CLOCK)
    assert response.ending is Ending.COMPLETED
    assert (response.residual_drift_mm.tolist(), response.energy_balance_error) == ([0, 0], 0)


def test_a_collapse_stops_at_the_first_step_beyond_a_tenth():
    response = shake(assemble(plain_frame(3, p_delta=True)), noise(1, 60), CLOCK)
    drifts = np.abs(response.histories.drift_rad).max(axis=1)
    assert (response.ending, response.residual_drift_mm) == (Ending.COLLAPSED, None)
    assert drifts[:-1].max() <= 0.1 < drifts[-1] == pytest.approx(response.peak_drift_rad.max())
    assert response.ended_at_s == pytest.approx(0.005 * (len(drifts) - 1))


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_scaling_every_force_changes_no_drift(scale):
    scaled = plain_frame(3, mass_t=100 * scale, strength_mpa=300 * scale, elastic_modulus_mpa=205000 * scale)
    usual, response = (shake(assemble(frame), noise(1, 10), CLOCK) for frame in (plain_frame(3), scaled))
    assert np.abs(usual.residual_drift_mm).max() > 1
    assert response.residual_drift_mm == pytest.approx(usual.residual_drift_mm, rel=1e-6)


def test_rigid_beams_converge():
    stiff, rigid = (shake(assemble(plain_frame(3, beam_mm4=beam)), noise(1, 10), CLOCK) for beam in (1e14, 1e17))
    assert rigid.ending is Ending.COMPLETED
    assert rigid.peak_drift_rad == pytest.approx(stiff.peak_drift_rad, rel=0.01)


@pytest.mark.parametrize("pga", [1e-300, 5, 1e30, 1e300])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"mass_t": 1e-200},
        {"mass_t": 1e200},
        {"strength_mpa": 1e-200},
        {"strength_mpa": 1e305},
        {"elastic_modulus_mpa": 1e200},
        {"elastic_modulus_mpa": 1e-200},
        {"braces": [FrameBrace(bay=1, direction="up_left", law=Bilinear(damping_kn_s_per_mm=1e305))]},
        chevron(stiffness=1e-200),
        chevron(strength=1e-200),
        chevron(strength=1e305),
        chevron(core=1e-300),
        {"rayleigh": Rayleigh(periods_s=[1e-200, 1e-200])},
        {"rayleigh": Rayleigh(periods_s=[1e200, 1e200])},
    ],
)
def test_absurd_input_ends_in_finite_numbers(changes, pga):
    response = shake(assemble(plain_frame(2, **changes)), noise(1, pga, seconds=1), CLOCK)
    values = [*vars(response).values(), *vars(response.histories).values(), *response.columns]
    values += [np.array(storey) for storey in response.braces]
    assert all(np.isfinite(value).all() for value in values if isinstance(value, np.ndarray | float))
    assert (response.residual_drift_mm is None) == (response.ending is not Ending.COMPLETED)
    if response.ending is Ending.COMPLETED:
        assert response.peak_drift_rad.max() <= 0.1


def test_long_histories_are_thinned_but_their_peaks_are_not(monkeypatch):
    structure, motion = assemble(plain_frame(3)), noise(1, 8)
    whole = shake(structure, motion, CLOCK)
    monkeypatch.setattr(run, "HISTORY_VALUES", math.ceil(len(whole.histories.drift_rad) * 10 / 7))
    thinned = shake(structure, motion, CLOCK)
    assert thinned.histories.step_s == pytest.approx(7 * 0.005)
    for name in ("ground_acceleration_m_per_s2", "drift_rad", "shear_kn", "absolute_acceleration_m_per_s2"):
        assert np.array_equal(getattr(thinned.histories, name), getattr(whole.histories, name)[::7])
    assert np.array_equal(thinned.peak_shear_kn, whole.peak_shear_kn)


def test_progress_rises_to_one_and_can_cancel():
    structure, motion, fractions = assemble(plain_frame(20, 8)), noise(1, 3), []
    shake(structure, motion, CLOCK, fractions.append)
    assert fractions[0] < fractions[-1] == 1
    assert fractions == sorted(fractions)

    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        shake(structure, motion, CLOCK, cancel)


def test_threads_share_a_structure_and_get_the_same_digits():
    structure, motion = assemble(plain_frame(5, 2)), noise(1, 12)
    with ThreadPoolExecutor(4) as pool:
        responses = list(pool.map(lambda _: shake(structure, motion, CLOCK), range(8)))
    assert len({response.residual_drift_mm.tobytes() for response in responses}) == 1
