"""Textbook equations that several kinds share, in N and mm."""

from calc.equation import Num, equation, pi


@equation
def circle_area(d: Num) -> Num:
    return pi * d**2 / 4


@equation
def euler_load(E: Num, I: Num, length: Num) -> Num:
    return pi**2 * E * I / length**2
