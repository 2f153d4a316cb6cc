"""Cycles are counted by the rainflow method, as in ASTM E1049."""

from itertools import pairwise

import numpy as np

from calc.equation import Array


def turning_points(series: Array) -> Array:
    """Return the turning points of a series, with its first and last point and without repeats."""
    distinct: Array = series[np.concatenate([[True], np.diff(series) != 0])]
    if len(distinct) < 3:
        return distinct
    rising = np.diff(distinct) > 0
    return np.compress(np.concatenate([[True], rising[1:] != rising[:-1], [True]]), distinct)


def rainflow(series: Array) -> tuple[Array, Array]:
    """Return each range and its count, which is 1 for a closed cycle and 0.5 for half of one."""
    stack: list[float] = []
    counted: list[tuple[float, float]] = []
    for point in turning_points(series).tolist():
        stack.append(point)
        while len(stack) >= 3 and abs(point - stack[-2]) >= (inner := abs(stack[-2] - stack[-3])):
            if len(stack) == 3:
                counted.append((inner, 0.5))
                del stack[0]
            else:
                counted.append((inner, 1.0))
                del stack[-3:-1]
    counted += [(abs(end - start), 0.5) for start, end in pairwise(stack)]
    ranges, counts = np.array(counted, float).reshape(-1, 2).T
    return ranges, counts
