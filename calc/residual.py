"""The value about which a history settles in its free vibration."""

import numpy as np

from calc.equation import Array


def settled_value(history: Array, dt_s: float, free_vibration_s: float) -> float | None:
    """Average the second half of the free vibration under a sin² window, as the solver does for a residual drift.

    There is no value if the free vibration is shorter than a step, or longer than the history.
    """
    steps = round(free_vibration_s / (2 * dt_s))
    if steps < 1 or 2 * steps > len(history) + 1:
        return None
    return float(np.average(history[-steps:], weights=np.sin(np.pi * (np.arange(steps) + 0.5) / steps) ** 2))
