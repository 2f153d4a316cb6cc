"""These equations describe the buckling-restrained brace with steel mortar planks, in N and mm.

Equation and table numbers are those of Nakamura et al. (2008).
"""

from calc.equation import Num, equation, largest, total, where

# The core. Its end segments are those of one end, which the other mirrors.


@equation
def core_length(Lp: Num, lengths: Num) -> Num:
    """The length of the plastic zone and both ends is derived from the core's geometry."""
    return Lp + 2 * total(lengths)


@equation
def end_flexibility(lengths: Num, E: Num, areas: Num) -> Num:
    """Eqs. 2 to 4 give the flexibility of the segments of both ends, which act in series."""
    return 2 * total(lengths / (E * areas))


@equation
def axial_stiffness(Lp: Num, E: Num, A: Num, fe: Num) -> Num:
    """Eqs. 2 to 4 give the stiffness of the plastic zone in series with the ends."""
    return 1 / (Lp / (E * A) + fe)


@equation
def longest_segment_share(lengths: Num) -> Num:
    """The share of an end that its longest segment takes is derived from the core's geometry."""
    return largest(lengths) / total(lengths)


# The core that has a given stiffness: eq. 2 solved for Lp. The joints take the length that the plastic zone leaves.


@equation
def free_length(L: Num, lengths: Num) -> Num:
    """The length left for the plastic zone and the joints is derived from the core's geometry."""
    return L - 2 * total(lengths)


@equation
def plastic_length(E: Num, K: Num, Lf: Num, Aj: Num, A: Num) -> Num:
    """The plastic length that gives a stiffness K is derived by solving eq. 2."""
    return (E / K - Lf / Aj) / (1 / A - 1 / Aj)


@equation
def stepped_plastic_length(E: Num, K: Num, lengths: Num, areas: Num, Lf: Num, Aj: Num, A: Num) -> Num:
    """The plastic length that gives a stiffness K, with fixed end segments, is derived by solving eq. 2."""
    return (E / K - 2 * total(lengths / areas) - Lf / Aj) / (1 / A - 1 / Aj)


# The restrainer


@equation
def filled_box_second_moment(b: Num, d: Num, bi: Num, di: Num, g: Num) -> Num:
    """The closed box section is assumed, and its second moment is textbook mechanics.

    As in the paper, mortar has a tenth of steel's modulus, and its half in tension carries nothing.
    """
    return (b * d**3 - bi * di**3) / 12 + (1 / 20) * bi * (di**3 - g**3) / 12


# The brace in its frame


@equation
def core_strain(delta: Num, delta_y: Num, Py: Num, fe: Num, Lp: Num, strain_y: Num) -> Num:
    """Eqs. 8 and 9 give the strain after yield, when the ends elongate no further. The elastic case is derived."""
    return where(delta > delta_y, (delta - Py * fe) / Lp, strain_y * delta / delta_y)
