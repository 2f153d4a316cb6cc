"""The inelastic deformation that a member accumulates over a history."""

import numpy as np

from calc.equation import Array


def inelastic_travel(displacement: Array, elastic: Array) -> float:
    """Sum the displacement less its elastic part, from each reversal to the next.

    A move that is stiffer than the elastic part allows for, as friction can make it, counts as 0.
    """
    steps = np.diff(displacement)
    if not (moving := steps != 0).any():
        return 0.0
    direction = np.sign(steps[moving])
    reversals = np.flatnonzero(np.diff(direction, prepend=0))
    moves = np.add.reduceat(direction * (steps - np.diff(elastic))[moving], reversals)
    return float(np.maximum(0, moves).sum())
