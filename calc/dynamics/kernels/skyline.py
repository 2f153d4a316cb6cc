"""The matrix is factorised as L·D·Lᵀ in place and row by row, so the rows before a change keep their factor.

LAPACK's banded routines can do neither that nor skip the zeros in the band, and cost more to call than a small solve.
"""

import numpy as np

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.tables import Skyline
from calc.equation import Array


@inlined
def place(matrix: Skyline, row: int, column: int) -> np.uint64:
    return np.uint64(matrix.offset[np.uint64(row)] + column)


@inlined
def clear(matrix: Skyline, start: int) -> None:
    for index in range(place(matrix, start, matrix.first[start]), np.uint64(len(matrix.values))):
        matrix.values[index] = 0.0


@inlined
def add(matrix: Skyline, start: int, i: int, j: int, value: float) -> None:
    """Add to (i, j) and its mirror image, unless that entry is the ground's or lies before row `start`."""
    if start <= max(i, j) < len(matrix.first):
        matrix.values[place(matrix, max(i, j), min(i, j))] += value


@kernel
def factor(matrix: Skyline, start: int) -> bool:
    """Factorise the matrix, and tell whether it is positive definite. The diagonal ends as 1/D."""
    values = matrix.values
    for i in range(start, len(matrix.first)):
        first = matrix.first[i]
        for j in range(first + 1, i):
            total = values[place(matrix, i, j)]
            for k in range(max(first, matrix.first[j]), j):
                total -= values[place(matrix, i, k)] * values[place(matrix, j, k)]
            values[place(matrix, i, j)] = total
        pivot = values[place(matrix, i, i)]
        for j in range(first, i):
            entry = values[place(matrix, i, j)]
            scaled = entry * values[place(matrix, j, j)]
            values[place(matrix, i, j)] = scaled
            pivot -= entry * scaled
        if not 0 < pivot < np.inf:
            return False
        values[place(matrix, i, i)] = 1 / pivot
    return True


@kernel
def solve(matrix: Skyline, vector: Array) -> None:
    """Turn loads into displacements, in place."""
    values, size = matrix.values, len(matrix.first)
    for i in range(size):
        total = vector[i]
        for j in range(matrix.first[i], i):
            total -= values[place(matrix, i, j)] * vector[np.uint64(j)]
        vector[i] = total
    for i in range(size):
        vector[i] *= values[place(matrix, i, i)]
    for i in range(size - 1, 0, -1):
        known = vector[i]
        for j in range(matrix.first[i], i):
            vector[np.uint64(j)] -= values[place(matrix, i, j)] * known
    vector[size] = 0.0  # the ground
