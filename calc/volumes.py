"""Volumes of steel that are summed over a list, in mm."""

from calc.equation import Num, equation, total


@equation
def core_volume(A: Num, Lp: Num, areas: Num, lengths: Num) -> Num:
    return A * Lp + 2 * total(areas * lengths)


@equation
def bolt_volume(A: Num, lb: Num, n: Num) -> Num:
    return A * lb * total(n)
