"""The iterations of the RC beam, against tables derived apart from this code."""

import numpy as np
import pytest

from calc import rc_beam as eq

# By ductility; undamped and then 3 % damped, each at second stiffness ratios 0, 0.05, 0.1 and 0.2.
RESIDUALS = {
    2: [0.152021, 0.094687, 0.057910, 0.021194, 0.212824, 0.141838, 0.092810, 0.038483],
    4: [1.086893, 0.423307, 0.144878, 0.021082, 1.324529, 0.612282, 0.249214, 0.041690],
    6: [2.337938, 0.554440, 0.101376, 0.010515, 2.749121, 0.894261, 0.212083, 0.023103],
    8: [3.731327, 0.498379, 0.059456, 0.005639, 4.309377, 0.957581, 0.130137, 0.014029],
}


@pytest.mark.parametrize("mu", RESIDUALS)
def test_the_table_of_residuals(mu):
    residuals = eq.free_vibration_residual(mu, np.array([0, 0.05, 0.1, 0.2]), np.array([[0], [0.03]]))
    assert residuals.ravel() == pytest.approx(RESIDUALS[mu], abs=5e-7)


@pytest.mark.parametrize(
    ("rho", "required"),
    [
        (1 / 2, [0.198, 0.255, 0.263, 0.263, 0.260, 0.257, 0.255]),
        (1 / 3, [0.172, 0.209, 0.211, 0.207, 0.202, 0.197, 0.193]),
        (0, [0.119, 0.114, 0.103, 0.092, 0.082, 0.075, 0.068]),
    ],
)
def test_the_second_stiffness_that_self_centring_needs(rho, required):
    mu = np.arange(2.0, 9)
    assert eq.self_centring_stiffness(mu, eq.improved_reloading_ratio(mu, rho)) == pytest.approx(required, abs=5e-4)


def test_an_elastic_beam_returns_to_zero_and_nonsense_does_not():
    assert eq.free_vibration_residual(1, 0.2, 0.03) == 0
    assert np.isnan(eq.free_vibration_residual(np.array([np.nan, np.inf, -2]), 0.2, 0.03)).all()
    assert np.isnan(eq.free_vibration_residual(4, np.nan, 0.03))


def test_every_valid_beam_comes_to_rest_short_of_its_peak_alone_or_in_a_batch():
    rng = np.random.default_rng(1)
    mu, alpha_e, h = rng.uniform(1, 50, 3000), rng.random(3000) ** 4, rng.choice([0, 0.03, 0.1], 3000)
    residuals = eq.free_vibration_residual(mu, alpha_e, h)
    assert (np.abs(residuals) < mu).all()
    assert [eq.free_vibration_residual(mu[n], alpha_e[n], h[n]) for n in range(20)] == residuals[:20].tolist()


@pytest.mark.parametrize("h", [0, 0.03, 0.1])
def test_the_unloading_speed_is_that_of_the_exact_motion(h):
    omega = np.sqrt(1 - h * h)
    t = np.linspace(0.001, 0.999, 200) * np.pi / omega
    u = -np.exp(-h * t) * (np.cos(omega * t) + h / omega * np.sin(omega * t))
    speed = eq._unloading_speed(np.full(200, h), np.exp(-np.pi * h / np.sqrt(1 - h * h)), -np.ones(200), u)
    assert speed == pytest.approx(np.exp(-h * t) * np.sin(omega * t) / omega, abs=1e-12)


def test_cracks_that_would_lie_in_the_unbonded_lengths_are_moved_to_their_edges():
    # Curvatures of -2 and 2 over the outer quarters, and a straight line of slope 1/400 between them.
    moment_of_area = -(250**2) + 2 * 250**3 / 3 / 400 + (1000**2 - 750**2)
    rotation = eq.end_rotation(s=250, MR=100, phi_R=2, L=1000, Mc=80, phi_c=1, Mb=100, phi_b=2)
    assert rotation == pytest.approx(moment_of_area / 1000)


def test_rounding_does_not_lose_the_root_for_a_beam_that_has_barely_yielded():
    mu = 1 + np.logspace(-15, -6, 200)
    assert np.isfinite(eq.self_centring_stiffness(mu, eq.conventional_reloading_ratio(mu))).all()


def test_an_improved_beam_reloads_like_a_conventional_one_up_to_a_ductility_of_one_and_a_half():
    assert eq.improved_reloading_ratio(np.array([1.25, 1.5]), 0.5) == pytest.approx([1 / 1.5, 1 / 2])


def test_no_second_stiffness_reaches_a_reloading_ratio_above_one():
    assert np.isnan(eq.self_centring_stiffness(4, 1.5))


def test_a_residual_drift_on_the_far_side_counts_and_a_beam_at_rest_has_none():
    assert eq.residual_drift(0.005, -0.5) == 0.0025
    assert eq.free_vibration_residual(0, 0.2, 0.03) == 0
