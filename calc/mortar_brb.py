"""Buckling-restrained brace with steel mortar planks, in N and mm. Equation numbers are of Nakamura et al. (2008)."""

from calc.equation import Num, cos, equation, largest, sin, total, where

# The core. Its end segments are those of one end, which the other mirrors.


@equation
def core_length(Lp: Num, lengths: Num) -> Num:
    return Lp + 2 * total(lengths)


@equation
def end_flexibility(lengths: Num, E: Num, areas: Num) -> Num:
    return 2 * total(lengths / (E * areas))


@equation
def axial_stiffness(Lp: Num, E: Num, A: Num, fe: Num) -> Num:
    return 1 / (Lp / (E * A) + fe)


@equation
def longest_segment_share(lengths: Num) -> Num:
    return largest(lengths) / total(lengths)


# The core that has a given stiffness: eq. 2 solved for Lp. The joints take the length that the plastic zone leaves.


@equation
def free_length(L: Num, lengths: Num) -> Num:
    return L - 2 * total(lengths)


@equation
def plastic_length(E: Num, K: Num, Lf: Num, Aj: Num, A: Num) -> Num:
    return (E / K - Lf / Aj) / (1 / A - 1 / Aj)


@equation
def stepped_plastic_length(E: Num, K: Num, lengths: Num, areas: Num, Lf: Num, Aj: Num, A: Num) -> Num:
    return (E / K - 2 * total(lengths / areas) - Lf / Aj) / (1 / A - 1 / Aj)


# The restrainer


@equation
def filled_box_second_moment(b: Num, d: Num, bi: Num, di: Num, g: Num) -> Num:
    """Mortar has a tenth of steel's modulus, and its half in tension carries nothing."""
    return (b * d**3 - bi * di**3) / 12 + (1 / 20) * bi * (di**3 - g**3) / 12


# The brace in its frame


@equation
def diagonal_length(H: Num, theta: Num) -> Num:
    return H / sin(theta)


@equation
def displacement_per_drift(H: Num, theta: Num) -> Num:
    return H * cos(theta)


@equation
def core_strain(delta: Num, delta_y: Num, Py: Num, fe: Num, Lp: Num, strain_y: Num) -> Num:
    """Once the core yields, its ends stretch no further."""
    return where(delta > delta_y, (delta - Py * fe) / Lp, strain_y * delta / delta_y)
