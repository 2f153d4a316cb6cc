import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from calc.spectrum import spectrum
from calc.synthetic import DESIGN_SPECTRA, DURATION_S, CannotFit, generate, tabulated

PERIODS_S = np.geomspace(0.1, 5, 601)
LEVEL_2 = np.select([PERIODS_S < 0.16, PERIODS_S < 0.64], [3.2 + 30 * PERIODS_S, 8.0], 5.12 / PERIODS_S)
SOFT_SOIL = ([0.05, 0.3, 1.2, 3], [4, 11, 11, 3])


@pytest.mark.parametrize(
    ("target", "seed", "wanted"),
    [
        ("jp_level_2", 0, LEVEL_2),
        ("jp_level_2", 2**32 - 1, LEVEL_2),
        ("jp_level_1", 7, LEVEL_2 / 5),
        (SOFT_SOIL, 1, tabulated(SOFT_SOIL, PERIODS_S)),
    ],
)
def test_a_motion_follows_its_spectrum_and_ends_at_rest(target, seed, wanted):
    motion = generate(target, seed)
    ratio = spectrum(motion, PERIODS_S) / wanted
    assert ratio.min() >= 0.85
    assert np.abs(ratio - 1).mean() <= 0.02
    assert 60 <= (motion.points - 1) * motion.dt_s <= DURATION_S
    velocity = np.cumsum(motion.acceleration_m_per_s2) * motion.dt_s
    assert abs(velocity[-1]) < 1e-6 * np.abs(velocity).max()
    assert abs(velocity.sum() * motion.dt_s) < 1e-6
    start, plateau, end = (motion.acceleration_m_per_s2[span].std() for span in np.s_[:200, 500:2500, -500:])
    assert max(start, end) < plateau / 4


def test_the_seed_alone_decides_the_motion():
    first, again, other = (generate("jp_level_2", seed).acceleration_m_per_s2 for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.2


def test_the_number_of_blas_threads_changes_no_bit_and_is_put_back():
    motions = []
    for threads in (1, 2):
        with threadpool_limits(threads, "blas"):
            before = {library["filepath"]: library["num_threads"] for library in threadpool_info()}
            motions.append(generate("jp_level_2", 1).acceleration_m_per_s2)
            assert before.items() <= {(library["filepath"], library["num_threads"]) for library in threadpool_info()}
    assert np.array_equal(*motions)


def test_the_design_spectrum_has_its_three_branches():
    assert DESIGN_SPECTRA["jp_level_2"](np.array([0.1, 0.16, 0.64, 2])) == pytest.approx([6.2, 8, 8, 2.56])


def test_a_table_is_interpolated_on_logarithmic_axes_and_extended():
    assert tabulated(([0.5, 2], [8, 2]), np.array([0.1, 1, 4])) == pytest.approx([8, 4, 1])


def test_a_spike_between_the_checked_periods_is_refused():
    with pytest.raises(CannotFit, match=r"times the target at 1 s"):
        generate(([0.1, 0.64, 0.9999, 1, 1.0001], [8, 8, 5.12, 20, 5.12]), 1)
