"""A declaration may write these operations in line, as in `alpha * Ny`."""

from calc.equation import Num, equation, largest, maximum, minimum


@equation
def add(a: Num, b: Num) -> Num:
    return a + b


@equation
def subtract(a: Num, b: Num) -> Num:
    return a - b


@equation
def multiply(a: Num, b: Num) -> Num:
    return a * b


@equation
def divide(a: Num, b: Num) -> Num:
    return a / b


@equation
def smaller(a: Num, b: Num) -> Num:
    return minimum(a, b)


@equation
def larger(a: Num, b: Num) -> Num:
    return maximum(a, b)


@equation
def largest_of(entries: Num) -> Num:
    return largest(entries)
