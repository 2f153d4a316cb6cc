"""These equations describe the buckling-restrained brace in a mortar-filled steel tube, in N and mm.

"Komuro" is Komuro et al. (2022), "Sitler" is the BuckleMyBRB workbook (B. Sitler, 2017), and "Terazawa" is the manual
of the Takeuchi laboratory's fatigue program (2020). Those that a timber brace shares are in `restrained_brace`.
"""

from calc.equation import Num, arccos, equation, maximum, minimum, pi, sqrt, where

# Sections


@equation
def cruciform_area(t: Num, b: Num, d: Num) -> Num:
    """The area of two crossed plates of one thickness is textbook geometry."""
    return t * (b + d - t)


@equation
def square_tube_area(Br: Num, tr: Num) -> Num:
    """The area of a square tube with sharp corners is textbook geometry."""
    return 4 * tr * (Br - tr)


@equation
def round_tube_area(Br: Num, tr: Num) -> Num:
    """The area of a round tube is textbook geometry."""
    return pi * tr * (Br - tr)


@equation
def square_second_moment(Br: Num, bi: Num) -> Num:
    """The second moment of a square tube with sharp corners is textbook mechanics."""
    return (Br**4 - bi**4) / 12


@equation
def round_second_moment(Br: Num, bi: Num) -> Num:
    """The second moment of a round tube is textbook mechanics."""
    return pi * (Br**4 - bi**4) / 64


@equation
def square_plastic_modulus(Br: Num, bi: Num) -> Num:
    """The plastic modulus of a square tube with sharp corners is textbook mechanics."""
    return (Br**3 - bi**3) / 4


@equation
def round_plastic_modulus(Br: Num, bi: Num) -> Num:
    """The plastic modulus of a round tube is textbook mechanics."""
    return (Br**3 - bi**3) / 6


# The end of a square tube. The neck's arm of width b pries it open over the insert length.


@equation
def square_end_stiffness(E: Num, Br: Num, tr: Num, Lin: Num, a: Num) -> Num:
    """The elastic rotational stiffness is from Sitler, after Matsui (2010). There a is (Br - b) / 4."""
    return E * Br * tr**3 * Lin**3 / (3 * a**3 * (2 * Br - 3 * a))


@equation
def square_yielded_stiffness(sigma_r: Num, Br: Num, Lin: Num, b: Num) -> Num:
    """The rotational stiffness after the wall has yielded in bending is from Sitler, after Matsui (2010)."""
    return 0.11 * sigma_r * (Br * Lin / b) ** 3


@equation
def square_final_rotation(Br: Num, Lin: Num, sigma_r: Num, E: Num, a: Num) -> Num:
    """The rotation at which the end reaches its strength is from Sitler, after Matsui (2010)."""
    return (Br / Lin) * sqrt((sigma_r / (2 * E)) ** 2 + a * sigma_r / (Br * E))


@equation
def square_yield_rotation(theta2: Num, sigma_r: Num, E: Num, Br: Num, tr: Num, b: Num, Lin: Num) -> Num:
    """The rotation at which the first stiffness ends is from Sitler, after Matsui (2010)."""
    return minimum(theta2, 0.00164 * (sigma_r / E) * (Br / tr) * (b / Lin))


@equation
def square_end_moment(Lin: Num, Kr: Num, theta1: Num, K2: Num, theta2: Num) -> Num:
    """Sitler gives the two stiffnesses and the two rotations. The way in which they are joined is derived."""
    return where(Lin > 0, Kr * theta1 + K2 * (theta2 - theta1), 0)


# The end of a round tube


@equation
def round_wall_length(Br: Num, sigma_r: Num, E: Num, b: Num, bi: Num) -> Num:
    """The length of wall that the neck stretches, at its yield strain, is from Sitler, after Matsui (2010)."""
    return pi * Br * sigma_r / (4 * E) + (Br / 2) * arccos(b / bi)


@equation
def round_final_offset(c: Num, a: Num) -> Num:
    """The neck's offset when the wall yields is from Sitler, after Matsui (2010). There a is (Br - b) / 2."""
    return sqrt(maximum(0, c**2 - a**2))


@equation
def round_first_offset(a: Num, Br: Num, tr: Num) -> Num:
    """The neck's offset when it first touches the wall is from Sitler, after Matsui (2010)."""
    return sqrt(maximum(0, a * (Br - a) - tr * (Br - tr)))


@equation
def round_wall_moment(sigma_r: Num, tr: Num, Lin: Num, y1: Num, c: Num) -> Num:
    """The moment at which the wall yields is from Sitler, after Matsui (2010)."""
    return (2 / 3) * sigma_r * tr * Lin**2 * y1 / c


@equation
def round_end_moment(y1: Num, y0: Num, M: Num) -> Num:
    """The end is assumed to hold no moment where the neck has no room to turn."""
    return where(y1 > y0, M, 0)


@equation
def round_end_stiffness(y1: Num, y0: Num, M: Num, Lin: Num) -> Num:
    """The secant stiffness is from Sitler, after Matsui (2010). It is assumed to be 0 where the moment is."""
    return where(y1 > y0, M * Lin / (y1 - y0), 0)


# Stability of the whole brace


@equation
def slack_rotation(s: Num, Lin: Num) -> Num:
    """The angle through which the neck turns freely in its gap is from Sitler."""
    return where(Lin > 0, 2 * s / Lin, 0)


@equation
def imperfection(e: Num, s: Num, theta0: Num, L0: Num, phi: Num, Le: Num) -> Num:
    """The offset at the tube's end is from Sitler. Komuro's eq. 25 has Le in place of L0, which gives less."""
    return e + s + theta0 * L0 + phi * Le


@equation
def drift_moment(gamma_o: Num, phi: Num, q: Num, Kg: Num) -> Num:
    """The moment that out-of-plane drift imposes, once the slack is taken up, is from Sitler."""
    return maximum(0, gamma_o - phi * q) * q * Kg


# The core


@equation
def fatigue_life(strain_range: Num, C: Num, m: Num) -> Num:
    """Terazawa's eq. 1 gives the full cycles to fracture at a strain range."""
    return (strain_range / C) ** (-1 / m)
