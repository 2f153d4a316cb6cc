"""These equations describe a bolted joint whose bolts yield, in N and mm.

Equation numbers are those of Takamatsu et al. (2012). `n` and `d` are the rows' bolt counts and distances, with the
rows along the first axis.
"""

import numpy as np

from calc.equation import Num, equation, largest, maximum, total, where


@equation
def grade_strength(ds: Num, thin: Num, thick: Num) -> Num:
    """A shank over 40 mm is weaker. The step is back-solved for ABR400 bolts, and assumed for ABR490."""
    return where(ds > 40, thick, thin)


@equation
def outer_row(d: Num) -> Num:
    """The distance of the outer row is derived from the joint's geometry."""
    return largest(d)


@equation
def rotational_stiffness(E: Num, A: Num, n: Num, d: Num, R: Num, lb: Num) -> Num:
    """Eqs. 1 and 3 give the rotational stiffness of the joint."""
    return E * A * total(n * d**2) / (R * lb)


@equation
def strength(A: Num, sigma_y: Num, n: Num, d: Num) -> Num:
    """Eqs. 2 and 4 give the moment at which all the bolts have yielded."""
    return A * sigma_y * total(n * d)


@equation
def first_yield_moment(A: Num, sigma_y: Num, n: Num, d: Num, d1: Num) -> Num:
    """The moment at which the outer row yields is derived, with bolt strains in proportion to distance."""
    return A * sigma_y * total(n * d**2) / d1


@equation
def bracket_moment(Mp: Num, Mu: Num, L: Num, a: Num) -> Num:
    """The paper designs for Mp. The second term is derived: the column centre's moment while both splices carry Mu."""
    return maximum(Mp, Mu * L / (L - 2 * a))


def count_rows(d: Num) -> Num:
    return total(np.ones_like(d))


def earlier_repeats(d: Num) -> Num:
    """Count, for each row, how many of the rows listed before it lie at the same distance."""
    rows = np.asarray(d)
    return np.array([(rows[:index] == row).sum(axis=0) for index, row in enumerate(rows)], float)
