import numpy as np
import pytest

from calc.cycles import cycles_of
from calc.protocols import Step, sines


@pytest.mark.parametrize("sign", [1, -1])
def test_a_viscoelastic_ellipse_has_half_its_loss_factor_as_damping(sign):
    angle = 2 * np.pi * np.arange(3001) / 1000
    found = cycles_of(sign * 4 * np.sin(angle), sign * 4 * (10 * np.sin(angle) + 3 * np.cos(angle)))
    assert found.finished == 3
    assert found.amplitude == pytest.approx([4] * 3)
    assert found.energy == pytest.approx([np.pi * 3 * 16] * 3, rel=1e-4)
    assert found.equivalent_damping == pytest.approx([0.15] * 3, rel=1e-4)


def test_a_cycle_ends_between_samples_and_the_rest_is_unfinished():
    u = np.array([2.0, 1, 3, -1, 4])
    found = cycles_of(u, 10 * u)
    assert (found.finished, list(found.amplitude)) == (1, [2, 2])
    assert found.energy == pytest.approx([0, 80])
    assert np.isnan(found.equivalent_damping[1])


def test_the_energies_add_up_to_the_work():
    u, force = np.random.default_rng(1).normal(size=(2, 500))
    assert cycles_of(u, force).energy.sum() == pytest.approx(np.trapezoid([0, *force], [0, *u]))


def test_rest_is_no_cycle():
    assert len(cycles_of(np.zeros(3), np.zeros(3)).energy) == 0
    u = np.concatenate([[0, 0], sines([Step(1, 2)], 8), [0, 0]])
    assert len(cycles_of(u, u).energy) == 2


def test_round_off_is_judged_against_the_largest_peak_of_either_sign():
    u = np.array([-1000, 1, 1e-7])
    assert cycles_of(u, u).finished == 1


def test_a_cycle_without_secant_stiffness_has_no_equivalent_damping():
    assert np.isnan(cycles_of(np.array([1.0, 0, -1, 0]), np.array([0.0, -1, 0, 0])).equivalent_damping).all()


def test_noise_within_the_dead_band_makes_no_cycles_and_loses_no_work():
    rest = np.zeros(30)
    clean = np.concatenate([rest, sines([Step(5, 1)], 40), rest, sines([Step(20, 2)], 40), rest])
    for seed in range(20):
        u = clean + np.random.default_rng(seed).uniform(-0.01, 0.01, len(clean))
        force = np.gradient(u) + u
        found = cycles_of(u, force, 0.001)
        assert (found.finished, list(found.amplitude)) == (3, pytest.approx([5, 20, 20], abs=0.011))
        assert found.energy.sum() == pytest.approx(np.trapezoid([0, *force], [0, *u]))
        assert len(cycles_of(u, force).energy) > 3


def test_the_dead_band_changes_nothing_in_a_history_without_noise():
    u = sines([Step(0.1, 2), Step(30, 2)], 2000)  # many samples lie within the band
    force = np.gradient(u) + u
    for banded, plain in zip(cycles_of(u, force, 0.001), cycles_of(u, force), strict=True):
        assert np.array_equal(banded, plain)
