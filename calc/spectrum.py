"""The elastic response spectrum is exact for a record that is linear between its samples.

An oscillator is followed as one complex number z with z' = root·z − a(t), whose imaginary part is ωd times the
displacement. That first-order equation keeps its digits at any ratio of period to step.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from calc.equation import Array
from calc.motion import Motion

DAMPING_RATIO = 0.05
_TOLERANCE = 1e-4  # of a peak
_BATCH = 16_384  # intervals searched at once


def spectrum(motion: Motion, periods_s: Sequence[float] | Array, damping_ratio: float = DAMPING_RATIO) -> Array:
    """Return the peak pseudo-acceleration, in m/s², of oscillators that are at rest at the first sample."""
    pga = motion.pga_m_per_s2 or 1.0
    samples = motion.acceleration_m_per_s2 / pga
    roots = [_root(period, damping_ratio) for period in periods_s]
    return np.array([abs(root) ** 2 / root.imag * _peak(samples, motion.dt_s, root) * pga for root in roots])


def method(motion: Motion) -> str:
    return (
        f"Exact integration of the record, taken as linear between its samples at a step of {motion.dt_s:g} s; "
        f"the peak is also sought between samples, to {100 * _TOLERANCE:g} %."
    )


def response(motion: Motion, period_s: float, damping_ratio: float = DAMPING_RATIO) -> Array:
    """Return ω² times the oscillator's displacement at each sample, in m/s²."""
    root = _root(period_s, damping_ratio)
    return abs(root) ** 2 / root.imag * _states(motion.acceleration_m_per_s2, motion.dt_s, root).imag


def _root(period_s: float, damping_ratio: float) -> complex:
    return 2 * math.pi / float(period_s) * complex(-damping_ratio, math.sqrt(1 - damping_ratio**2))


def _step(root: complex, length_s: float) -> tuple[complex, complex, complex]:
    """Return the weights that give z at the end of an interval from z and the first and last acceleration."""
    x = root * length_s
    if abs(x) < 0.01:  # the closed form would cancel
        ramp = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x / 720)))
    else:
        ramp = (cmath.exp(x) - 1 - x) / x**2
    return cmath.exp(x), -length_s * (1 + x * ramp - ramp), -length_s * ramp


def _states(samples: Array, dt_s: float, root: complex) -> NDArray[np.complex128]:
    """Solve the recurrence for z as a bidiagonal system, because scipy.signal takes a second longer to import."""
    from scipy.linalg.blas import ztbsv

    decay, first, last = _step(root, dt_s)
    pushes = np.concatenate([[0], first * samples[:-1] + last * samples[1:]])
    states: NDArray[np.complex128] = ztbsv(1, np.full((2, len(samples)), -decay, order="F"), pushes, lower=1, diag=1)
    return states


def _peak(samples: Array, dt_s: float, root: complex) -> float:
    """Find the largest |Im z| by halving every interval that could still hold a higher one."""
    states = _states(samples, dt_s, root)
    peak = float(np.abs(states.imag).max())
    # Between two samples, z moves by no more than the ground can push it, and |Im z| ≤ |z|.
    intervals = np.flatnonzero(np.abs(states[:-1]) + dt_s * np.abs(samples[:-1]).clip(np.abs(samples[1:])) > peak)
    for begin in range(0, len(intervals), _BATCH):
        at = intervals[begin : begin + _BATCH]
        pending = [(dt_s, states[at], states[at + 1], samples[at], samples[at + 1])]
        while pending:
            length_s, z0, z1, a0, a1 = pending.pop()
            promising = _ceiling(root, length_s, z0, z1, a0, a1) > peak * (1 + _TOLERANCE)
            if not promising.any():
                continue
            z0, z1, a0, a1 = z0[promising], z1[promising], a0[promising], a1[promising]
            decay, first, last = _step(root, length_s / 2)
            a = (a0 + a1) / 2
            z = decay * z0 + first * a0 + last * a
            peak = max(peak, float(np.abs(z.imag).max()))
            if len(z) > _BATCH // 2:
                pending += [(length_s / 2, z0, z, a0, a), (length_s / 2, z, z1, a, a1)]
            else:
                join = np.concatenate
                pending.append((length_s / 2, join([z0, z]), join([z, z1]), join([a0, a]), join([a, a1])))
    return peak


def _ceiling(
    root: complex, length_s: float, z0: NDArray[np.complex128], z1: NDArray[np.complex128], a0: Array, a1: Array
) -> Array:
    """Return a bound on |Im z| in each interval, where z is a straight line plus a decaying free vibration."""
    slope = (a1 - a0) / length_s
    turn = abs(root) * length_s
    if turn < 2:  # a short arc stays near its chord
        bend = root * (root * z0 - a0) - slope
        sag = (np.abs(bend.imag) + turn * np.abs(bend)) * length_s**2 / 8
        first, last = np.abs(z0.imag) + sag, np.abs(z1.imag) + sag
    else:
        line0, line1 = (a0 + slope / root) / root, (a1 + slope / root) / root
        swing = np.abs(z0 - line0)
        first, last = np.abs(line0.imag) + swing, np.abs(line1.imag) + swing * math.exp(root.real * length_s)
    ceiling: Array = np.maximum(first, last)
    return ceiling
