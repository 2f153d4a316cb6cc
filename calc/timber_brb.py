"""These equations describe the timber buckling-restrained brace, in N and mm.

Equation numbers are those of Komuro et al. (2022). Those that a steel brace shares are in `restrained_brace`.
"""

from calc.equation import Num, equation, minimum, pi, sqrt

# Forces on the restrainer


@equation
def timber_stiffness(Ew: Num, lpw: Num, Br: Num, Dh: Num) -> Num:
    """Eq. 5 gives the stiffness of the glulam. Its divisor, 0.5 Dh, is back-solved from Table 2."""
    return Ew * lpw * Br / (0.5 * Dh)


@equation
def bolt_stiffness(Es: Num, Ab: Num, lpw: Num, lb: Num, Dr: Num) -> Num:
    """Eq. 4 gives the stiffness of the bolts, with their effective area from eq. 6."""
    return Es * (2 * Ab * lpw / lb) / (0.5 * Dr)


@equation
def in_series(Kw: Num, Kb: Num) -> Num:
    """Eq. 3 gives the restrainer's stiffness, with the glulam and the bolts in series."""
    return 1 / (1 / Kw + 1 / Kb)


# Local capacities


@equation
def embedment_stiffness(Ew: Num, d: Num) -> Num:
    """The paper leaves k of eq. 8 undefined. This customary formula is assumed, and agrees with Table 2."""
    return Ew / (31.6 + 10.9 * d)


@equation
def splitting_capacity(phi: Num, Es: Num, d: Num, k: Num, Dr: Num, Fw: Num) -> Num:
    """Eqs. 7 and 8 give the force at which a bolt splits the glulam. The cap of 1 is assumed."""
    return phi * minimum(1, 0.46 + 11.6 * Es * d**3 / (k * Dr**4)) * Fw * d * Dr


@equation
def bolt_shear_capacity(Ab: Num, sigma_bu: Num, Bc: Num, lb: Num) -> Num:
    """Eqs. 9 and 14 give the shear capacity of the bolts."""
    return 2 * Ab * (sigma_bu / sqrt(3)) * (Bc / lb)


@equation
def washer_area(Dwo: Num, Dwi: Num) -> Num:
    """Eq. 12 gives the bearing area of a washer."""
    return pi * (Dwo**2 - Dwi**2) / 4


@equation
def washer_bearing_capacity(Aw: Num, Fw: Num, Dh: Num, c: Num, lb: Num) -> Num:
    """Eqs. 11 and 17 give the bearing capacity of the glulam under the washers."""
    return 2 * Aw * Fw * (2 * Dh / sqrt(3) + c) / lb


@equation
def cross_grain_capacity(Dh: Num, c: Num, Fb: Num, Bc: Num, b: Num) -> Num:
    """Eqs. 13 and 18 give the capacity of the glulam in bending across the grain."""
    return 4 * (2 * Dh / (3 * sqrt(3)) + c) * Dh**2 * (Fb / 10) / (3 * (Bc + 4 * b))


# Euler buckling


@equation
def gross_second_moment(Dh: Num, Br: Num, Dr: Num) -> Num:
    """The second moment of the gross glulam about its weaker axis is textbook mechanics."""
    return minimum(Dh * Br**3 / 6, Br * (Dr**3 - (Dr - 2 * Dh) ** 3) / 12)


@equation
def loose_second_moment(I: Num, Br: Num, Dh: Num) -> Num:
    """Section 5.5 takes I/4 for loose pieces. Their own sum, which is textbook mechanics, governs if smaller."""
    return minimum(I / 4, Br * Dh**3 / 6)


# Stability of the whole brace


@equation
def plate_end_moment(sigma_py: Num, tp: Num, Bp: Num) -> Num:
    """Eq. 24, corrected to use the plates' plastic modulus, gives the moment of a reinforced restrainer end."""
    return sigma_py * tp * Bp**2 / 2
