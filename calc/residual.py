"""The value about which a history settles in its free vibration."""

import numpy as np

from calc.equation import Array

# These limits are assumed.
_LEAST_CROSSINGS = 4  # about two cycles, over which the window averages a swing away
_AT_REST = 0.02  # of the peak


def settled_value(history: Array, dt_s: float, free_vibration_s: float) -> float | None:
    """Average the second half of the free vibration under a sin² window, as the solver does for a residual drift.

    There is no value if the free vibration is shorter than a step, or longer than the history.
    """
    steps = _averaged_steps(dt_s, free_vibration_s)
    if steps < 1 or 2 * steps > len(history) + 1:
        return None
    return float(np.average(history[-steps:], weights=np.sin(np.pi * (np.arange(steps) + 0.5) / steps) ** 2))


def has_settled(history: Array, dt_s: float, free_vibration_s: float, value: float) -> bool:
    """Whether the history swings about its `settled_value`, or has come to rest. Part of one swing has any mean."""
    steps = _averaged_steps(dt_s, free_vibration_s)
    crossings = np.count_nonzero(np.diff(history[-steps:] > value))
    end = history[-max(steps, len(history) // 10) :]  # a few samples at the turn of a swing seem to be at rest
    return bool(crossings >= _LEAST_CROSSINGS or np.ptp(end) <= _AT_REST * np.abs(history).max())


def _averaged_steps(dt_s: float, free_vibration_s: float) -> int:
    return round(free_vibration_s / (2 * dt_s))
