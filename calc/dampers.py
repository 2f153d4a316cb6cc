"""These equations describe dampers with hysteretic and viscous damping, in N, mm and s.

Equation numbers are those of the source summary, which is attributed to the Kasai laboratory.
"""

from functools import cache

import numpy as np

from calc.equation import Num, absolute, cos, equation, exp, gamma, log, maximum, pi, sin, sqrt

# The hysteretic element


@equation
def menegotto_pinto(x: Num, k1: Num, k2: Num, xy: Num, R: Num) -> Num:
    """Eqs. 2 and 9 give the stress of the hysteretic element, here on first loading."""
    return x * (k2 + (k1 - k2) / (1 + absolute(x / xy) ** R) ** (1 / R))


@cache
def _gauss_points() -> list[tuple[float, float]]:
    """Return the positions and weights of Gauss's quadrature on 0 to 1."""
    positions, weights = np.polynomial.legendre.leggauss(48)
    return list(zip(((positions + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


def loop_area(a: Num, k1: Num, k2: Num, xy: Num, R: Num) -> Num:
    """A Masing loop of amplitude a has the area 8 (k1 - k2) ∫ x (g(x) - g(a)) dx, g = (1 + (x/xy)^R)^(-1/R)."""
    with np.errstate(all="ignore"):
        # Working in y = ln(x/xy) lets no power overflow, and keeps the digits of a nearly elastic loop.
        end = np.log(a / xy)
        log_g_end = -np.logaddexp(0, R * end) / R

        def integrand(y: Num) -> Num:
            log_g = -np.logaddexp(0, R * y) / R
            value: Num = -np.exp(2 * y + log_g) * np.expm1(log_g_end - log_g)
            return value

        below, above = np.minimum(end, 0), np.maximum(end, 0)
        integral: Num = 0.0
        for v, weight in _gauss_points():
            # Up to yield x grows as v², which smooths the power at zero; beyond it y grows as v.
            integral = integral + weight * (2 / v * integrand(below + 2 * np.log(v)) + above * integrand(above * v))
        return 8 * (k1 - k2) * xy**2 * integral


# Shifts of the rubber


@equation
def temperature_offset(theta: Num) -> Num:
    """The distance from the middle of the tested range, 0 to 40 °C, is derived from that range."""
    return absolute(theta - 20)


@equation
def static_shift(theta: Num) -> Num:
    """Eq. 3 scales the hysteretic stress for temperature."""
    return 1 - 0.02 * (theta - 20)


@equation
def temperature_shift(theta: Num) -> Num:
    """Eq. 8a scales the rate for temperature. Its reference of 20 °C is assumed."""
    return exp(15.4 * (theta - 20) / (theta - 20 - 195.9))


@equation
def amplitude_shift(peak: Num, reference: Num) -> Num:
    """Eq. 8b scales the rate for amplitude, which is assumed to be the largest strain so far."""
    return exp(-14.7 * (peak - reference) / (6.2 + peak - reference))


# Rate-dependent elements under a steady sine


@equation
def circular_frequency(T: Num) -> Num:
    """The circular frequency of a period is textbook mechanics."""
    return 2 * pi / T


@equation
def storage_part(k: Num, b: Num, omega: Num, beta: Num) -> Num:
    """Eq. 7 gives the in-phase modulus or stiffness of a fractional element."""
    return k * (1 + b * omega**beta * cos(pi * beta / 2))


@equation
def loss_part(k: Num, b: Num, omega: Num, beta: Num) -> Num:
    """The out-of-phase modulus or stiffness of a fractional element is derived from eqs. 4 and 11."""
    return k * b * omega**beta * sin(pi * beta / 2)


@equation
def ellipse_area(loss: Num, a: Num) -> Num:
    """The energy that a linear viscoelastic element dissipates in a cycle is textbook mechanics."""
    return pi * loss * a**2


@equation
def dashpot_loop_area(C: Num, omega: Num, a: Num, alpha: Num) -> Num:
    """The energy that the dashpot dissipates in a cycle is derived by integrating eq. 5 over a sine."""
    return C * (omega * a) ** alpha * a * 2 * sqrt(pi) * gamma(1 + alpha / 2) / gamma(1.5 + alpha / 2)


# The filler of the brace

FILLER_SLIPS = (1 / 16, 3 / 16, 5 / 16, 7 / 16)  # per unit displacement, mid-way along each quarter of a half core


@equation
def filler_modulus(strain: Num, G1: Num, Gl: Num) -> Num:
    """Eq. 12 gives the filler's modulus. Assumed bounds keep it finite at rest and never negative."""
    return maximum(0, G1 - Gl * log(maximum(strain, 0.01)))


def filler_stiffness(peak: Num, B: Num, t: Num, Lp: Num, tf: Num, te: Num, G1: Num, Gl: Num) -> Num:
    """Return the static stiffness of the four face and four edge regions, once the displacement has reached `peak`."""
    return sum(
        width * Lp / 4 * slip / thickness * filler_modulus(slip / thickness * peak, G1, Gl)
        for width, thickness in ((B, tf), (t, te))
        for slip in FILLER_SLIPS
    )
