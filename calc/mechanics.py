"""Several kinds of member share these textbook equations, in N and mm."""

from calc.equation import Num, equation, pi


@equation
def circle_area(d: Num) -> Num:
    """The area of a circle is textbook geometry."""
    return pi * d**2 / 4


@equation
def euler_load(E: Num, I: Num, length: Num) -> Num:
    """Euler's buckling load of a pinned column is textbook mechanics. It is eq. 26 of Komuro et al. (2022)."""
    return pi**2 * E * I / length**2
