"""Several kinds of member share these textbook equations, in N and mm."""

from calc.equation import Num, cos, equation, pi, sin


@equation
def circle_area(d: Num) -> Num:
    """The area of a circle is textbook geometry."""
    return pi * d**2 / 4


@equation
def euler_load(E: Num, I: Num, length: Num) -> Num:
    """Euler's buckling load of a pinned column is textbook mechanics. It is eq. 26 of Komuro et al. (2022)."""
    return pi**2 * E * I / length**2


@equation
def diagonal_length(H: Num, theta: Num) -> Num:
    """The length of a bay's diagonal is derived from the frame's geometry."""
    return H / sin(theta)


@equation
def displacement_per_drift(H: Num, theta: Num) -> Num:
    """Eq. 7 of Nakamura et al. (2008) gives the brace's axial displacement for a unit drift angle."""
    return H * cos(theta)
