"""A loop of force against displacement, in any units, is divided into cycles."""

from typing import NamedTuple

import numpy as np

from calc.dynamics.laws import Bilinear
from calc.equation import Array

DEAD_BAND_RATIO = 0.001  # of the peak; assumed to cover the noise of a displacement sensor
ROUND_OFF = 1e-9  # of the peak: a computed sine comes back only nearly to zero


class Cycles(NamedTuple):
    """Each array has one entry for each cycle."""

    amplitude: Array  # half the range
    energy: Array
    equivalent_damping: Array  # NaN for a cycle that is unfinished or has no positive secant stiffness
    finished: int  # all, or all but the last


def cycles_of(displacement: Array, force: Array, dead_band_ratio: float = 0.0) -> Cycles:
    """Divide a loop from rest into cycles. One ends on returning to zero from the side opposite to the first move.

    A movement that stays within the dead band, a fraction of the peak, is noise: it neither starts nor ends a cycle.
    """
    u, f = (np.concatenate([[0.0], series]) for series in (displacement, force))
    peak = np.abs(u).max()
    u[np.abs(u) <= ROUND_OFF * peak] = 0
    if not u.any():
        return Cycles(np.empty(0), np.empty(0), np.empty(0), 0)
    band = dead_band_ratio * peak
    first = np.sign(u[np.argmax(np.abs(u) > band)])
    u, f = first * u, first * f

    before = np.flatnonzero((u[:-1] < 0) & (u[1:] > 0))
    at_zero = f[before] + (f[before + 1] - f[before]) * u[before] / (u[before] - u[before + 1])
    u, f = np.insert(u, before + 1, 0), np.insert(f, before + 1, at_zero)
    returns = np.flatnonzero((u[:-1] < 0) & (u[1:] == 0)) + 1
    if -band <= u[-1] < 0:
        returns = np.append(returns, len(u) - 1)
    ends = returns[np.diff(np.cumsum(u < -band)[returns], prepend=0) > 0]
    starts = np.concatenate([[0], ends[ends < np.flatnonzero(np.abs(u) > band)[-1]]])

    energy = np.add.reduceat((f[1:] + f[:-1]) / 2 * np.diff(u), starts)
    high, low = np.maximum.reduceat(u, starts), np.minimum.reduceat(u, starts)
    lengths = np.diff(starts, append=len(u))
    at_high = np.maximum.reduceat(np.where(u == np.repeat(high, lengths), f, -np.inf), starts)
    at_low = np.minimum.reduceat(np.where(u == np.repeat(low, lengths), f, np.inf), starts)
    amplitude = (high - low) / 2
    strain_energy = amplitude * (at_high - at_low) / 4
    defined = (strain_energy > 0) & (np.arange(len(starts)) < len(ends))
    return Cycles(amplitude, energy, energy / (4 * np.pi * np.where(defined, strain_energy, np.nan)), len(ends))


def with_corners(law: Bilinear, displacement: Array, force: Array) -> tuple[Array, Array]:
    """Add the point in each step at which yielding starts, so that the trapezoid rule is exact."""
    du, df = np.diff(displacement, prepend=0), np.diff(force, prepend=0)
    k, r = law.stiffness_kn_per_mm, law.hardening_ratio
    plastic = (k * du - df) / (k * (1 - r))
    return (
        np.column_stack([displacement - plastic, displacement]).ravel(),
        np.column_stack([force - r * k * plastic, force]).ravel(),
    )
