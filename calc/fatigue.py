"""The low-cycle fatigue of a steel core follows the curve of Nakamura et al. (2008)."""

from calc.equation import Array, Num, equation
from calc.rainflow import rainflow


@equation
def fatigue_life(strain: Num) -> Num:
    """Eq. 5, corrected to agree with Table 6, gives the full cycles to fracture at a strain amplitude."""
    return 0.5 * (strain / 0.2048) ** (-1 / 0.49)


def miner_sum(strain: Array) -> float:
    """Sum the damage of the rainflow counts, with no mean-strain correction and no endurance limit."""
    ranges, counts = rainflow(strain)
    return float((counts / fatigue_life(ranges / 2)).sum())
