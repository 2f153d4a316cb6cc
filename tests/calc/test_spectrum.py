from itertools import pairwise

import numpy as np
import pytest
from scipy.signal import lsim

from calc.motion import Motion
from calc.spectrum import method, response, spectrum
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
    assert "to 0.01 %" in method(noise())


def exact_response(samples, dt_s, period_s, damping, parts):
    """ω² times the displacement at so many points in each interval, as a ramp plus a free vibration."""
    omega, time = 2 * np.pi / period_s, np.arange(1, parts + 1) * dt_s / parts
    decay, turn = damping * omega, omega * np.sqrt(1 - damping**2)
    cosine, sine = np.exp(-decay * time) * [np.cos(turn * time), np.sin(turn * time)]
    u0, v0, found = 0.0, 0.0, []
    for start, end in pairwise(samples):
        slope = (end - start) / dt_s
        rest = 2 * damping * slope / omega - start
        a = u0 - rest
        b = (v0 + slope + decay * a) / turn
        found.append(rest - slope * time + a * cosine + b * sine)
        u0, v0 = found[-1][-1], (turn * b - decay * a) * cosine[-1] - (turn * a + decay * b) * sine[-1] - slope
    return np.concatenate(found)


def test_the_peak_between_samples_is_found_to_the_stated_accuracy():
    rng = np.random.default_rng(2)
    for _ in range(300):
        samples, dt_s = rng.normal(size=rng.integers(2, 6)), 10 ** rng.uniform(-2, 1)
        period_s, damping = dt_s * 10 ** rng.uniform(-0.7, 1.5), rng.choice([0, 0.05, 0.3])
        peak = np.abs(exact_response(samples, dt_s, period_s, damping, 2048)).max()
        assert spectrum(Motion(samples, dt_s), [period_s], damping)[0] == pytest.approx(peak, rel=1.5e-4)


@pytest.mark.parametrize("period_s", [1, 13])
def test_the_response_at_the_samples_is_exact_at_short_and_long_periods(period_s):
    motion = noise(20)
    exact = exact_response(motion.acceleration_m_per_s2, 0.02, period_s, 0.05, 1)
    assert response(motion, period_s)[1:] == pytest.approx(exact, rel=0, abs=1e-10 * np.abs(exact).max())


def test_a_long_record_whose_samples_all_miss_the_peak():
    assert spectrum(Motion(np.full(10_000, 3.0), 0.02), [0.01], 0)[0] == pytest.approx(6, rel=1e-4)
