"""Fewer points of a long series, with its peaks kept."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def thinned(*series: ArrayLike, stretches: int) -> NDArray[np.intp]:
    """Rising indices: both ends and, in each stretch, each series' highest, lowest and first unknown value."""
    table = np.array(series, float)
    length = table.shape[1]
    if length <= 2 * len(series) * stretches:
        return np.arange(length)
    size = -(-length // stretches)
    padded = np.pad(table, ((0, 0), (0, -length % size)), "edge").reshape(len(series), -1, size)
    known = np.isfinite(padded)
    within = np.stack(
        [np.where(known, padded, -np.inf).argmax(2), np.where(known, padded, np.inf).argmin(2), known.argmin(2)]
    )
    within[2] = np.where(known.all(2), within[0], within[2])
    return np.union1d(within + np.arange(padded.shape[1]) * size, [0, length - 1])
