import numpy as np
import pytest
from scipy.signal import lsim

from calc.motion import Motion
from calc.spectrum import method, spectrum
from tests.support.needs import shared_file


def noise(points=60, dt_s=0.02):
    return Motion(np.random.default_rng(1).normal(size=points), dt_s)


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
@pytest.mark.parametrize("period_s", [0.001, 0.01, 0.02, 0.047, 0.1, 1, 100])
def test_it_agrees_with_a_finely_stepped_state_space_solution(period_s, damping):
    motion, omega = noise(20), 2 * np.pi / period_s
    time = np.linspace(0, 19 * 0.02, 19 * max(64, round(2 / period_s)) + 1)
    ground = np.interp(time, np.arange(20) * 0.02, motion.acceleration_m_per_s2)
    fine = lsim(([omega**2], [1, 2 * damping * omega, omega**2]), ground, time)[1]
    assert spectrum(motion, [period_s], damping)[0] == pytest.approx(np.abs(fine).max(), rel=1e-3)


@pytest.mark.parametrize(("period_s", "dt_s", "points"), [(0.001, 0.02, 2), (0.33, 0.1, 50), (100, 1e-4, 2_000_000)])
def test_a_sudden_constant_acceleration_overshoots_as_in_closed_form(period_s, dt_s, points):
    overshoot = np.exp(-np.pi * 0.05 / np.sqrt(1 - 0.05**2))
    assert spectrum(Motion(np.full(points, 3.0), dt_s), [period_s])[0] == pytest.approx(3 + 3 * overshoot, rel=1e-4)


def test_resonance_amplifies_by_half_the_inverse_damping():
    sine = Motion(np.sin(2 * np.pi * np.arange(100_000) / 200), 0.005)
    assert spectrum(sine, [1.0])[0] == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("samples", [[0.0, 0.0, 0.0], [1.0]])
def test_a_record_that_moves_nothing_gives_zeros(samples):
    assert spectrum(Motion(np.array(samples), 0.01), [0.001, 1]).tolist() == [0, 0]


def test_el_centro_at_short_periods():
    rows = np.loadtxt(shared_file("records", "El_centro_NS.csv"), delimiter=",", skiprows=1, encoding="utf-8")
    psa = spectrum(Motion(rows[:, 1] / 100, 0.02), [0.01, 0.2, 1, 2])
    assert psa[0] == pytest.approx(3.417, rel=0.02)
    assert psa[1:] == pytest.approx([6.3739, 5.0548, 1.74259], rel=1e-3)


def test_the_method_states_interpolation_and_step():
    assert "linear" in method(noise())
    assert "0.02 s" in method(noise())
