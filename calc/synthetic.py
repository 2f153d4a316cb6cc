"""Ground motions of random phase are fitted to a 5 %-damped response spectrum."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from calc.equation import Array
from calc.motion import Motion
from calc.spectrum import response, spectrum
from calc.threads import one_blas_thread

Table: TypeAlias = tuple[Sequence[float] | Array, Sequence[float] | Array]  # rising periods in s, PSA in m/s²
Target: TypeAlias = Callable[[Array], Array]

DT_S = 0.01
POINTS = 6001
DURATION_S = (POINTS + 1) * DT_S  # on the analysis clock, which adds a zero at each end

SHORTEST_S, LONGEST_S = 0.1, 5.0
FLOOR = 0.89  # on periods 1 % apart, so that 0.85 holds between them
MEAN_MISFIT = 0.02

_ATTEMPTS = 5
_PADDED = 12_288  # over twice the points, so that a response does not wrap round
_CHECKED_S = np.geomspace(SHORTEST_S, LONGEST_S, 394)
_FITTED_S = np.concatenate([np.geomspace(0.03, 0.095, 10), np.geomspace(0.1, 5, 170), np.geomspace(5.2, 10, 12)])
_PROMISED = (_FITTED_S >= SHORTEST_S) & (_FITTED_S <= LONGEST_S)
_TIME_S = np.arange(POINTS) * DT_S
# Builds up for 5 s, holds until 25 s, and decays to a tenth by 60 s; the last second fades out.
_ENVELOPE = (_TIME_S / 5).clip(max=1) ** 2 * 0.1 ** ((_TIME_S - 25).clip(min=0) / 35) * (60 - _TIME_S).clip(0, 1)


class CannotFit(ValueError):
    """No motion was found that follows the spectrum. The last try was `ratio` times the target at `period_s`."""

    def __init__(self, ratio: float, period_s: float) -> None:
        super().__init__(f"the last try gave {ratio:.3g} times the target at {period_s:.3g} s")
        self.ratio, self.period_s = ratio, period_s


def jp_level_2(periods_s: Array) -> Array:
    return np.minimum(np.minimum(3.2 + 30 * periods_s, 8.0), 5.12 / periods_s)


DESIGN_SPECTRA: dict[str, Target] = {
    "jp_level_1": lambda periods_s: jp_level_2(periods_s) / 5,
    "jp_level_2": jp_level_2,
}


def tabulated(table: Table, periods_s: Array) -> Array:
    """A tabulated spectrum is straight on logarithmic axes, level before its first row, and 1/T after its last."""
    within: Array = np.exp(np.interp(np.log(periods_s), np.log(table[0]), np.log(table[1])))
    return within * np.minimum(1, table[0][-1] / periods_s)


@one_blas_thread()
def generate(target: str | Table, seed: int) -> Motion:
    psa = DESIGN_SPECTRA[target] if isinstance(target, str) else partial(tabulated, target)
    corners = [] if isinstance(target, str) else [period for period in target[0] if SHORTEST_S <= period <= LONGEST_S]
    periods_s = np.union1d(_CHECKED_S, corners)
    size = float(psa(_FITTED_S).max())
    wanted = (psa(_FITTED_S) / size).clip(min=1e-6)
    random = np.random.default_rng(int(seed))
    for _ in range(_ATTEMPTS):
        motion = Motion(size * _adjust_peaks(_shape_noise(wanted, random), wanted), DT_S)
        ratio = spectrum(motion, periods_s) / psa(periods_s)
        misfit = np.abs(ratio - 1)
        # The mean is taken along both a logarithmic and a linear axis of periods.
        mean = max(np.trapezoid(misfit, axis) / np.ptp(axis) for axis in (np.log(periods_s), periods_s))
        if ratio.min() >= FLOOR and mean <= MEAN_MISFIT:
            return motion
    worst = misfit.argmax()
    raise CannotFit(float(ratio[worst]), float(periods_s[worst]))


def _shape_noise(wanted: Array, random: np.random.Generator) -> Array:
    """Keep the random phases and scale the Fourier amplitudes, which fits the spectrum to about a tenth."""
    frequencies = np.fft.rfftfreq(_PADDED, DT_S)[1:]

    def by_frequency(values: Array) -> Array:
        return np.interp(1 / frequencies, _FITTED_S, values)

    band = (frequencies * _FITTED_S[-1]).clip(max=1) ** 4 / (frequencies * _FITTED_S[0]).clip(min=1) ** 4
    waves = by_frequency(wanted) * band / np.sqrt(frequencies) * np.exp(2j * np.pi * random.random(len(frequencies)))
    for _ in range(5):
        samples = _at_rest(_ENVELOPE * np.fft.irfft(np.concatenate([[0], waves]))[:POINTS])
        waves *= by_frequency(wanted / np.abs(_peaks(samples)[1]))
    return samples


def _adjust_peaks(samples: Array, wanted: Array) -> Array:
    """Refine the fit by damped least squares. A peak is linear in the samples as long as it keeps its time."""
    impulses = _oscillators()[0]
    damping = np.where(_PROMISED, 0.03, 1.0)
    best, least = samples, np.inf
    for _ in range(30):
        times, peaks = _peaks(samples)
        misfit = np.abs(np.abs(peaks) / wanted - 1)[_PROMISED]
        score = max(misfit.mean(), np.average(misfit, weights=_FITTED_S[_PROMISED]), misfit.max() / 6)
        if score < least:
            best, least = samples, score
        if score < 0.01:
            break
        influence = np.zeros(impulses.shape)
        for row, time in enumerate(times):
            influence[row, : time + 1] = impulses[row, time::-1]
        influence *= _ENVELOPE
        coupling = influence @ influence.T
        coupling += np.diag(damping * coupling.diagonal() + 1e-30)
        amounts = np.linalg.solve(coupling, np.copysign(wanted, peaks) - peaks)
        samples = _at_rest(samples + _ENVELOPE * (amounts @ influence))
    return best


def _peaks(samples: Array) -> tuple[NDArray[np.intp], Array]:
    """Estimate the sample and signed value of each fitted oscillator's peak, with a parabola through the top."""
    from scipy import fft  # slow to import

    waves = _oscillators()[1] * fft.rfft(samples.astype(np.float32), _PADDED)
    responses = fft.irfft(waves, _PADDED)[:, :POINTS]
    times = np.abs(responses[:, 1:-1]).argmax(axis=1) + 1
    before, top, after = (responses[np.arange(len(times)), times + shift].astype(float) for shift in (-1, 0, 1))
    rise = (after - before) ** 2 / (8 * np.abs(2 * top - before - after) + 1e-30)
    return times, top + np.copysign(np.minimum(rise, np.abs(top) / 8), top)


@cache
def _oscillators() -> tuple[Array, Array]:
    """Return the fitted oscillators' responses to one unit sample, and their Fourier transforms."""
    from scipy import fft

    pulse = Motion(np.eye(1, POINTS + 1, 1)[0], DT_S)
    impulses = np.array([response(pulse, period)[1:] for period in _FITTED_S])
    return impulses, fft.rfft(impulses.astype(np.float32), _PADDED)


def _at_rest(samples: Array) -> Array:
    """Remove the slow drift, so that the ground ends with no velocity and where it began."""
    moments = np.array([np.ones(POINTS), _TIME_S])
    drifts = moments * _ENVELOPE
    rested: Array = samples - np.linalg.solve(moments @ drifts.T, moments @ samples) @ drifts
    return rested
