"""Linear steps spend most of their time on products of a vector and a small matrix."""

from calc.dynamics.kernels.compiler import inlined
from calc.equation import Array


@inlined
def add_product(total: Array, vector: Array, matrix: Array) -> None:
    """Add vector · matrix to the total. Taking four rows at a time saves most of the reading and writing."""
    fours = len(matrix) // 4
    for four in range(fours):
        i = 4 * four
        a, b, c, d = vector[i], vector[i + 1], vector[i + 2], vector[i + 3]
        first, second, third, fourth = matrix[i], matrix[i + 1], matrix[i + 2], matrix[i + 3]
        for j in range(matrix.shape[1]):
            total[j] = total[j] + a * first[j] + b * second[j] + c * third[j] + d * fourth[j]
    for i in range(4 * fours, len(matrix)):
        share, row = vector[i], matrix[i]
        for j in range(matrix.shape[1]):
            total[j] += share * row[j]
