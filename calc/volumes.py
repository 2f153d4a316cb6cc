"""These volumes of steel, in mm³, are summed over a list."""

from calc.equation import Num, equation, total


@equation
def core_volume(A: Num, Lp: Num, areas: Num, lengths: Num) -> Num:
    """The volume of a core's plastic zone and both its ends is derived from its geometry."""
    return A * Lp + 2 * total(areas * lengths)


@equation
def bolt_volume(A: Num, lb: Num, n: Num) -> Num:
    """The volume of the bolts' shanks is derived from their geometry."""
    return A * lb * total(n)
