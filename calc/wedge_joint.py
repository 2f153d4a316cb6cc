"""Bolted joint whose bolts yield, in N and mm. Equation numbers are those of Takamatsu et al. (2012).

`n` and `d` are the rows' bolt counts and distances, with the rows along the first axis.
"""

import numpy as np

from calc.equation import Num, equation, largest, maximum, total, where


@equation
def grade_strength(ds: Num, thin: Num, thick: Num) -> Num:
    return where(ds > 40, thick, thin)


@equation
def outer_row(d: Num) -> Num:
    return largest(d)


@equation
def rotational_stiffness(E: Num, A: Num, n: Num, d: Num, R: Num, lb: Num) -> Num:
    return E * A * total(n * d**2) / (R * lb)


@equation
def strength(A: Num, sigma_y: Num, n: Num, d: Num) -> Num:
    return A * sigma_y * total(n * d)


@equation
def first_yield_moment(A: Num, sigma_y: Num, n: Num, d: Num, d1: Num) -> Num:
    return A * sigma_y * total(n * d**2) / d1


@equation
def bracket_moment(Mp: Num, Mu: Num, L: Num, a: Num) -> Num:
    """The second term is the moment at the column centre while both splices of the span carry Mu."""
    return maximum(Mp, Mu * L / (L - 2 * a))


def count_rows(d: Num) -> Num:
    return total(np.ones_like(d))


def earlier_repeats(d: Num) -> Num:
    """For each row, how many of the rows listed before it lie at the same distance."""
    rows = np.asarray(d)
    return np.array([(rows[:index] == row).sum(axis=0) for index, row in enumerate(rows)], float)
