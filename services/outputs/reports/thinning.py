"""Fewer points of a long series, with its peaks kept."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calc.equation import Array

MOST_LOOP_POINTS = 40_000
GRID = 400  # cells across a loop, each finer than its line


def thinned(*series: ArrayLike, intervals: int) -> NDArray[np.intp]:
    """Keep the indices of both ends and, in each interval, of each series' highest, lowest and first unknown value."""
    table = np.array(series, float)
    length = table.shape[1]
    if length <= 2 * len(series) * intervals:
        return np.arange(length)
    size = -(-length // intervals)
    padded = np.pad(table, ((0, 0), (0, -length % size)), "edge").reshape(len(series), -1, size)
    known = np.isfinite(padded)
    within = np.stack(
        [np.where(known, padded, -np.inf).argmax(2), np.where(known, padded, np.inf).argmin(2), known.argmin(2)]
    )
    within[2] = np.where(known.all(2), within[0], within[2])
    return np.union1d(within + np.arange(padded.shape[1]) * size, [0, length - 1])


def loop_points(x: Array, y: Array) -> tuple[NDArray[np.intp], bool]:
    """Say which indices to draw, and whether to join them: a line across skipped cycles is a path never taken."""
    peaks = thinned(x, y, intervals=100)
    cells = np.array([_cells(x), _cells(y)])
    moved = np.union1d(peaks, np.flatnonzero(np.diff(cells).any(0)) + 1)
    if len(moved) <= MOST_LOOP_POINTS:
        return moved, True
    visited = np.unique(cells[0] // 6 * GRID + cells[1] // 6, return_index=True)[1]
    return np.union1d(peaks, visited), False


def _cells(series: Array) -> Array:
    """Unknown values have a cell of their own, so that they leave a gap."""
    known = np.isfinite(series)
    low, high = series[known].min(initial=0), series[known].max(initial=0)
    return np.where(known, np.floor((series - low) / (high - low or 1) * GRID), -GRID)
