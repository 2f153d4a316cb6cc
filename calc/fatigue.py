"""Low-cycle fatigue of a steel core, by the curve of Nakamura et al. (2008)."""

from calc.equation import Array, Num, equation
from calc.rainflow import rainflow


@equation
def fatigue_life(strain: Num) -> Num:
    """Full cycles to fracture at a strain amplitude: eq. 5, corrected to agree with Table 6."""
    return 0.5 * (strain / 0.2048) ** (-1 / 0.49)


def miner_sum(strain: Array) -> float:
    """Over the rainflow counts, with no mean-strain correction and no endurance limit."""
    ranges, counts = rainflow(strain)
    return float((counts / fatigue_life(ranges / 2)).sum())
