"""These equations describe the RC beam with residual-drift control, in N and mm.

Equation numbers are those of Koga, Shioya and Takeya.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from calc.equation import Array, Num, absolute, equation, maximum, minimum, sqrt, where

# End sections


@equation
def cracking_moment(sigma_B: Num, b: Num, D: Num) -> Num:
    """The cracking moment of the gross section is assumed, because the paper gives none."""
    return 0.56 * sqrt(sigma_B) * b * D**2 / 6


@equation
def elastic_curvature(M: Num, Ec: Num, b: Num, D: Num) -> Num:
    """The curvature of the uncracked gross section is textbook mechanics."""
    return M / (Ec * b * D**3 / 12)


@equation
def neutral_axis_ratio(B: Num, C: Num) -> Num:
    """Eq. 7 gives the smaller root of X² - BX + C. It is rearranged so that no digits cancel."""
    return 2 * C / (B + sqrt(B**2 - 4 * C))


# Curvature along the span. The left end is always at yield of the bottom bars.


def _curvature_line(
    s: Num, MR: Num, phi_R: Num, L: Num, Mc: Num, phi_c: Num, Mb: Num, phi_b: Num
) -> list[tuple[Num, Num]]:
    inflection, uncracked = L * Mb / (Mb + MR), L * Mc / (Mb + MR)
    cracks = (minimum(maximum(x, s), L - s) for x in (inflection - uncracked, inflection + uncracked))
    elastic = ((x, phi_c * (x - inflection) / uncracked) for x in cracks)
    return [(0, -phi_b), (s, -phi_b), *elastic, (L - s, phi_R), (L, phi_R)]


def end_rotation(s: Num, MR: Num, phi_R: Num, L: Num, Mc: Num, phi_c: Num, Mb: Num, phi_b: Num) -> Num:
    """Return the rotation of the right end, which carries MR and phi_R, with the bars unbonded over s at each end."""
    segments = pairwise(_curvature_line(s, MR, phi_R, L, Mc, phi_c, Mb, phi_b))
    return sum((x2 - x1) * (f1 * (2 * x1 + x2) + f2 * (x1 + 2 * x2)) for (x1, f1), (x2, f2) in segments) / 6 / L


@equation
def cracked_moment(phi: Num, Mc: Num, phi_c: Num, Mt: Num, phi_t: Num, Mcap: Num) -> Num:
    """The moment between cracking and yield is derived, as a straight line in the curvature up to a cap."""
    return minimum(Mc + (Mt - Mc) * (phi - phi_c) / (phi_t - phi_c), Mcap)


def equal_rotation_curvature(L: Num, Mc: Num, phi_c: Num, Mb: Num, phi_b: Num, Mt: Num, phi_t: Num, Mcap: Num) -> Num:
    """Find the curvature of the right end at which it has turned as far as the left."""

    def difference(log_phi: Num) -> Num:
        phi = np.exp(log_phi)
        MR = cracked_moment(phi, Mc, phi_c, Mt, phi_t, Mcap)
        segments = pairwise(_curvature_line(0, MR, phi, L, Mc, phi_c, Mb, phi_b)[1:-1])  # the end ones have no length
        return sum((x2 - x1) * (f1 + f2) for (x1, f1), (x2, f2) in segments) / 2

    # In logarithms, the root has a relative accuracy.
    high: Num = np.log(phi_t)
    for _ in range(100):
        if not np.any(short := difference(high) < 0):
            break
        high = where(short, high + np.log(2), high)
    root: Num = np.exp(_rising_root(difference, np.log(phi_c), high))
    return root


def _rising_root(function: Callable[[Num], Num], low: Num, high: Num) -> Num:
    """Find a root to 1e-13 of the bracket. The result is NaN if the bracket holds no root.

    A few halvings choose the root. False position, with the weights of Anderson and Björck, then reaches it quickly.
    """
    at_low, at_high, tolerance = function(low), function(high), 1e-13 * (high - low)
    bracketed = (at_low <= 0) & (at_high >= 0)
    for _ in range(3):
        middle = (low + high) / 2
        below = (found := function(middle)) < 0
        low, at_low = where(below, middle, low), where(below, found, at_low)
        high, at_high = where(below, high, middle), where(below, at_high, found)
    other, at_other, root, at_root = low, at_low, high, at_high
    with np.errstate(divide="ignore", invalid="ignore"):
        for attempt in range(70):
            step = at_root * (other - root) / (at_root - at_other)
            moving = bracketed & (absolute(other - root) > tolerance) & (at_root != 0)
            if attempt < 20:
                moving &= ~(absolute(step) < tolerance / 10)
            if not np.any(moving):
                break
            # Where false position fails or is slow, halving still ends.
            step = where(np.isfinite(step) & (attempt < 20), step, (other - root) / 2)
            found = function(trial := where(moving, root + step, root))
            crossed, weight = (found < 0) != (at_root < 0), 1 - found / at_root
            at_other = where(crossed, at_root, at_other * where(moving, where(weight > 0, weight, 0.5), 1))
            other, root, at_root = where(crossed, root, other), trial, found
    return where(bracketed, root, np.nan)


# Skeleton


@equation
def yield_drift(Rt: Num, Rb: Num, Raim: Num) -> Num:
    """This choice between the paper's two yield drifts, 1/200 under eq. 1 and Rt in section 6.1, is assumed."""
    return minimum(Rt, maximum(Rb, Raim))


@equation
def peak_shear(Qy: Num, mu: Num, alpha_e: Num) -> Num:
    """The shear at a ductility mu is derived from the bilinear skeleton, whose second stiffness is eq. 1."""
    return Qy * minimum(mu, 1 + alpha_e * (mu - 1))


@equation
def residual_drift(Ry: Num, mu_res: Num) -> Num:
    """The residual drift is derived from the free vibration, whose result is in units of the yield drift."""
    return Ry * absolute(mu_res)


# Self-centring


@equation
def conventional_reloading_ratio(mu: Num) -> Num:
    """Eq. 12 gives the reloading stiffness ratio of a conventional beam, here for equal peaks both ways."""
    return 1 / (2 * mu - 1)


@equation
def improved_reloading_ratio(mu: Num, rho: Num) -> Num:
    """Eqs. 12 and 13 give the reloading stiffness ratio of an improved beam, here for equal peaks both ways."""
    return where(mu <= 1.5, 1 / (2 * mu - 1), 0.45 * rho + (1 - rho) / (2 * mu - 1))


@equation
def secant_ratio(alpha_e: Num, mu: Num) -> Num:
    """Eq. 16 gives the ratio of the secant stiffness at the peak to the initial stiffness."""
    return (1 + alpha_e * (mu - 1)) / mu


@equation
def energy_ratio(alpha_0: Num, mu: Num) -> Num:
    """Eq. 15 gives A. This is 1/A, which stays finite as the ductility nears 1."""
    return (1 - alpha_0) ** 2 / (alpha_0**3 * mu**2 + (alpha_0 * mu - 1) ** 2 * (1 - alpha_0))


@equation
def reloading_limit(alpha_0: Num, g: Num) -> Num:
    """Eq. 14 gives the largest reloading stiffness ratio that self-centres. It is rearranged for g = 1/A."""
    return 2 * alpha_0 / (2 + g + sqrt(g * (4 + g)))


def self_centring_stiffness(mu: Num, alpha_3: Num) -> Num:
    """Find the second stiffness ratio whose reloading limit is alpha_3."""

    def margin(alpha_e: Num) -> Num:
        alpha_0 = secant_ratio(alpha_e, mu)
        spare = reloading_limit(alpha_0, energy_ratio(alpha_0, mu)) - alpha_3
        # The margin at 0 is negative, but by less than rounding when mu is next to 1.
        return where(alpha_e == 0, minimum(spare, 0), spare)

    return _rising_root(margin, 0, 1)


# Free vibration, in units of the yield drift and the yield shear

_BEAMS_AT_ONCE = 8000  # so that the arrays of each half-cycle stay in the processor's cache


def free_vibration_residual(mu: Num, alpha_e: Num, h: Num) -> Num:
    """Find where a beam comes to rest if it has been to -mu and is released at +mu."""
    shape = np.broadcast(mu, alpha_e, h).shape
    beams = np.array([np.broadcast_to(value, shape).ravel() for value in (mu, alpha_e, h)], float)
    parts = np.array_split(beams, 1 + beams.shape[1] // _BEAMS_AT_ONCE, axis=1)
    return np.concatenate([_comes_to_rest(*part) for part in parts]).reshape(shape)


def _comes_to_rest(peak: Array, alpha: Array, damping: Array) -> Array:
    sound = (peak >= 0) & np.isfinite(peak + alpha + damping)
    residual = np.where(sound, 0.0, np.nan)
    moving = np.flatnonzero(sound & (peak > 1))
    x, z, alpha, damping = peak[moving], np.ones(moving.size), alpha[moving], damping[moving]
    x_turn, z_turn, sign = -x, -z, 1
    rebound = np.exp(-np.pi * damping / np.sqrt(1 - damping * damping))  # of an elastic half-cycle
    residual[moving] = (1 - alpha) * (x - z)
    for _ in range(200):
        # Each half-cycle is mirrored to run in the positive direction.
        x, z, x_turn, z_turn, sign = -x, -z, -x_turn, -z_turn, -sign
        q, x0 = alpha * x + (1 - alpha) * z, x - z
        goes_on = (np.abs(q) >= 1e-9) & (x - q + np.maximum(q, -q * rebound) > x0)
        # Undamped, the reloading branch can shrink to nothing within rounding; its slope would be 0/0.
        goes_on &= x_turn > x0
        if not goes_on.all():
            moving = moving[goes_on]
            x, z, x_turn, z_turn, q, x0, alpha, damping, rebound = (
                values[goes_on] for values in (x, z, x_turn, z_turn, q, x0, alpha, damping, rebound)
            )
        if not moving.size:
            break
        speed = _unloading_speed(damping, rebound, q, q - z)
        slope = z_turn / (x_turn - x0)
        k = alpha + (1 - alpha) * slope
        u0 = alpha * x0 / k
        x_turn, z_turn = x, z
        x = x0 - u0 + _swing(k, damping, u0, speed)
        z = slope * (x - x0)
        residual[moving] = sign * (1 - alpha) * (x - z)
    return residual


def _swing(k: Num, h: Array, u0: Array, v0: Num) -> Array:
    """Find where motion on a branch of stiffness k next stops, measured from its point of zero shear."""
    omega = np.sqrt(k - h * h)
    across = (k * u0 + h * v0) / omega
    angle = np.pi / 2 - np.arctan(across / np.maximum(v0, 1e-200))  # twice as quick as arctan2
    # At rest all the energy is in the spring, which spares a sine and a cosine.
    u: Array = np.exp(-h * angle / omega) * omega / k * np.sqrt(across * across + v0 * v0)
    return u


def _unloading_speed(h: Array, rebound: Array, u0: Array, u: Array) -> Array:
    """Find the speed at u, after release from rest at u0 on the initial stiffness."""
    omega = np.sqrt(1 - h * h)
    decay, target = h / omega, u / u0
    # A cosine between the two turning points is so near that two or three of Halley's steps reach rounding.
    cosine = np.clip((2 * target - 1 + rebound) / (1 + rebound), -1, 1)
    angle, sine = np.arccos(cosine), np.sqrt((1 - cosine) * (1 + cosine))
    reach = np.minimum(angle, np.pi - angle) / 2
    low, high = angle - reach, angle + reach
    unsettled = np.ones(angle.shape, bool)  # each stops by itself, so that a result does not depend on its batch
    speed = np.zeros(angle.shape)
    for _ in range(5):
        growth = np.exp(decay * angle)
        with np.errstate(divide="ignore", invalid="ignore"):
            step = (cosine + decay * sine - target * growth) * omega * omega / sine
            step /= 1 + step * (cosine / sine - decay) / 2
        step = np.fmin(np.fmax(angle + step, low), high) - angle
        # The last step is so small that three terms of a series give the speed at its end.
        series = sine + step * (cosine - decay * sine + step * ((decay * decay - 1) * sine / 2 - decay * cosine))
        np.copyto(speed, -u0 / omega * series / growth, where=unsettled)
        unsettled &= np.abs(step) > 1e-4 * reach + 1e-12
        if not unsettled.any():
            break
        angle += step
        cosine, sine = _cosine_and_sine(angle)
    return np.where(speed > 0, speed, 0.0)


def _cosine_and_sine(angle: Array) -> tuple[Array, Array]:
    """Take both from one tangent, which costs NumPy less than either."""
    tangent = np.tan(angle / 2)
    scale = 2 / (1 + tangent * tangent)
    return scale - 1, scale * tangent
