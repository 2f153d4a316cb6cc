"""The elastic buckling load of a brace that is a column of three parts, in N and mm.

A tube of stiffness EI lies between two end zones of length Le and stiffness EJ. Rotational springs Kg hold the
brace's ends, and springs Kr join the zones to the tube. The equations are derived, and agree with Sitler (2017).
"""

from typing import NamedTuple

import numpy as np

from calc.equation import Num, pi

SMALLEST_SHARE = 1e-18  # of the upper bound; a lower root is given as 0
BISECTIONS = 45  # they narrow that range to twelve digits


class Residuals(NamedTuple):
    """Each is positive under a small load."""

    joint: Num  # the slope of the tube's end in the symmetric mode
    symmetric: Num  # 0 at a load that buckles the column in this mode
    antisymmetric: Num


def residuals(N: Num, L0: Num, Le: Num, EJ: Num, EI: Num, Kg: Num, Kr: Num) -> Residuals:
    """Evaluate the buckling equations at the load N. They are divided by Kr, so that it may be infinite."""
    k1, k2, h = np.sqrt(N / EJ), np.sqrt(N / EI), L0 / 2 - Le
    sin1, cos1, sin2, cos2 = np.sin(k1 * Le), np.cos(k1 * Le), np.sin(k2 * h), np.cos(k2 * h)

    def at_tube_end(p: Num) -> tuple[Num, Num]:
        w = p * sin1 / k1 - Kg * cos1
        t = p * cos1 + Kg * k1 * sin1
        return t - N * w / Kr, w

    slope, w = at_tube_end(N)
    sway_slope, sway_w = at_tube_end(N + 2 * Kg / L0)
    return Residuals(slope, slope * cos2 - w * k2 * sin2, sway_slope * sin2 / k2 + sway_w * cos2)


def lowest_buckling_load(L0: Num, Le: Num, EJ: Num, EI: Num, Kg: Num, Kr: Num = np.inf) -> Num:
    """Find the lowest root of either mode, from below. Without Kr, the zones and the tube are continuous.

    All three residuals are positive below that root and nowhere else under `high`, so bisection cannot reach a higher
    mode. By Sturm's theorem, a load is below the first symmetric root exactly if the slope keeps its sign over half
    the column. While neither part holds a half wave, its sign at the joint and at mid-length decides that. The roots of
    the two modes interlace, so at most one antisymmetric root lies below the first symmetric one.
    """
    with np.errstate(all="ignore"):
        high = pi**2 * np.minimum(EJ / Le**2, EI / (L0 / 2 - Le) ** 2)  # a half wave in either part
        floor = SMALLEST_SHARE * high
        low, factor = floor, 1 / SMALLEST_SHARE
        for _ in range(BISECTIONS):
            factor **= 0.5
            trial = low * factor
            joint, symmetric, antisymmetric = residuals(trial, L0, Le, EJ, EI, Kg, Kr)
            low = np.where((joint > 0) & (symmetric > 0) & (antisymmetric > 0), trial, low)
        return np.where(low > floor, low, 0.0)
