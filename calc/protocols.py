"""These histories can be imposed on a member: sines, and the loading protocols of the two brace papers."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from calc.equation import Array

STEPS_PER_CYCLE = 200


class Step(NamedTuple):
    amplitude: float
    cycles: int


def mortar_brb(yield_strain: float) -> list[Step]:
    """This protocol is Table 9 of Nakamura et al. It stays at 3 % until failure, so the last count is assumed."""
    strains = (yield_strain / 3, 2 * yield_strain / 3, 0.0025, 0.005, 0.0075, 0.01, 0.015, 0.02, 0.025, 0.03)
    return list(map(Step, strains, (1, 1, 2, 2, 2, 5, 2, 2, 2, 2)))


def timber_brb(yield_strain: float) -> list[Step]:
    """This protocol is from section 2.2 of Komuro et al., who then go on at 3 % until failure."""
    return [Step(strain, 3) for strain in (0.001, 0.005, 0.01, 0.02, 0.03)]


PROTOCOLS: dict[str, Callable[[float], list[Step]]] = {"mortar_brb": mortar_brb, "timber_brb": timber_brb}


def sines(steps: Iterable[Step], steps_per_cycle: int) -> Array:
    """Return sine cycles that start from rest in the positive direction. Every cycle ends at exactly zero."""
    wave = np.sin(2 * np.pi * (np.arange(1, steps_per_cycle + 1) % steps_per_cycle) / steps_per_cycle)
    return np.concatenate([[0.0], *(np.tile(amplitude * wave, cycles) for amplitude, cycles in steps)])
