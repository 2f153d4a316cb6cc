"""These equations describe the timber buckling-restrained brace, in N and mm.

Equation numbers are those of Komuro et al. (2022). "Sitler" is the BuckleMyBRB workbook (B. Sitler, 2017).
"""

from calc.equation import Num, equation, inf, maximum, minimum, pi, sqrt, where

# Forces on the restrainer


@equation
def wavelength_factor(sigma_y: Num) -> Num:
    """It is assumed that a stronger core buckles in shorter waves, and that a weaker one earns no longer ones."""
    return minimum(1, sqrt(235 / sigma_y))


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


@equation
def outward_force_in_plane(Ncu: Num, ss: Num, nu: Num, Bc: Num, strain: Num, lps: Num) -> Num:
    """Eq. 2 gives the force of the buckled core on the restrainer, in the plane of the core."""
    return 4 * Ncu * (2 * ss + nu * Bc * strain) / lps


@equation
def outward_force_out_of_plane(Ncu: Num, sw: Num, nu: Num, tc: Num, strain: Num, lpe: Num) -> Num:
    """Eq. 1, corrected to use the core's thickness, gives its force on the restrainer out of its plane.

    With no effective wavelength left, the restrainer opens faster than it resists.
    """
    return where(lpe > 0, 4 * Ncu * (2 * sw + nu * tc * strain) / lpe, inf)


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


@equation
def plate_bulging_capacity(tp: Num, sigma_py: Num, Bc: Num, Bb: Num) -> Num:
    """Eq. 19 gives the bulging capacity of a reinforcing plate. It is corrected to divide by the root."""
    return 2 * tp**2 * sigma_py / sqrt(1 - Bc / Bb)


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
def neck_axial_ratio(Ncu: Num, Nw: Num, Nn: Num) -> Num:
    """Eq. 22, corrected after Sitler, reduces the neck's plastic moment by this ratio of axial force."""
    return minimum(1, maximum(0, (Ncu - Nw) / (Nn - Nw)))


@equation
def neck_moment(u: Num, sigma_y: Num, tc: Num, Bn: Num, H: Num, tr: Num) -> Num:
    """Eq. 22, corrected after Sitler, gives the plastic moment of the cruciform neck under axial force."""
    return (1 - u**2) * sigma_y * ((tc * Bn**2 + (H - tc) * tr**2) / 4)


@equation
def plate_end_moment(sigma_py: Num, tp: Num, Bp: Num) -> Num:
    """Eq. 24, corrected to use the plates' plastic modulus, gives the moment of a reinforced restrainer end."""
    return sigma_py * tp * Bp**2 / 2


@equation
def transferable_moment(Mneck: Num, Mrest: Num, M0: Num) -> Num:
    """Eq. 21 gives the moment that the restrainer's end can transfer. The initial moment is taken off it."""
    return maximum(0, minimum(Mneck, Mrest) - M0)


@equation
def cruciform_second_moment(t1: Num, b1: Num, t2: Num, b2: Num) -> Num:
    """This second moment is textbook mechanics. Plate 1 bends about its strong axis, and plate 2 crosses it."""
    return (t1 * b1**3 + (b2 - t1) * t2**3) / 12


@equation
def sprung_cantilever_load(xi: Num, Es: Num, J: Num, Le: Num, kappa: Num) -> Num:
    """The elastic buckling load of a connection on a rotational spring is from Sitler, and is not in the paper."""
    return (1 - 2 * xi) * (pi**2 * Es * J / (2 * Le) ** 2) * (kappa / (kappa + 24 / pi**2))


@equation
def column_curve(Ne: Num, Nn: Num) -> Num:
    """The parabolic column curve for inelastic buckling is assumed."""
    return where(Ne > 0.6 * Nn, Nn * (1 - 0.24 * Nn / Ne), Ne)


@equation
def mechanism_moment(M: Num, xi: Num, Mg: Num, M0: Num) -> Num:
    """The moment with hinges in the gussets too follows Sitler. The factor 1 - 2 xi is derived."""
    return M + maximum(0, (1 - 2 * xi) * Mg - M0)


@equation
def stability_limit(M: Num, N: Num, ar: Num, NB: Num) -> Num:
    """Eq. 20, corrected after Sitler, gives the axial force at which the whole brace loses stability."""
    return where(M == 0, N, (M + ar * N) / (M / NB + ar))
