"""These equations hold for a buckling-restrained brace with a restrainer of timber or of steel, in N and mm.

Equation numbers are those of Komuro et al. (2022). "Sitler" is the BuckleMyBRB workbook (B. Sitler, 2017).
"""

from calc.equation import Num, equation, inf, maximum, minimum, pi, sqrt, where

# The buckled core bears on the restrainer


@equation
def wavelength_factor(sigma_y: Num) -> Num:
    """It is assumed that a stronger core buckles in shorter waves, and that a weaker one earns no longer ones."""
    return minimum(1, sqrt(235 / sigma_y))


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


@equation
def plate_bulging_capacity(tp: Num, sigma_py: Num, Bc: Num, Bb: Num) -> Num:
    """Eq. 19 gives the bulging capacity of a steel plate. It is corrected to divide by the root."""
    return 2 * tp**2 * sigma_py / sqrt(1 - Bc / Bb)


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
