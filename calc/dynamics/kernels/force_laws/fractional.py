"""The fractional derivative is summed from relaxations half a decade apart, a slow spring and a fast dashpot."""

import math

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.force_laws.row import RELAXATIONS, LawRow

SPACING = math.log(10) / 2


@kernel
def start_fractional(law: LawRow, time_step: float) -> None:
    order, slope = law.fractional_order, 0.0
    for j in range(RELAXATIONS):
        rate = math.exp(SPACING * (j - RELAXATIONS // 2))
        weight = math.sin(math.pi * order) / math.pi * SPACING * rate**order
        law.decays[j] = math.exp(-rate * time_step)
        law.gains[j] = -weight * math.expm1(-rate * time_step) / (rate * time_step)
        slope += law.gains[j]
        if j == 0:
            law.slow_spring = weight / math.expm1(order * SPACING)
        if j == RELAXATIONS - 1:
            slope += weight / rate / math.expm1((1 - order) * SPACING) / time_step
    law.fractional_slope = slope


@inlined
def try_fractional(law: LawRow, x: float, increment: float) -> tuple[float, float]:
    derivative = law.slow_spring * x + law.last_memory + law.fractional_slope * increment
    return derivative, law.slow_spring + law.fractional_slope


@inlined
def commit_fractional(law: LawRow) -> None:
    """Update the relaxations. Each is kept weighted, and as it will be one step later."""
    increment = law.increment
    for j in range(RELAXATIONS):
        law.last_relaxations[j] = law.decays[j] * (law.last_relaxations[j] + law.gains[j] * increment)
    memory = 0.0
    for j in range(RELAXATIONS):
        memory += law.last_relaxations[j]
    law.last_memory = memory
