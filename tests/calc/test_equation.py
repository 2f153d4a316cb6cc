"""An equation's number and its print come from one source, and agree."""

import ast
import random

import numpy as np
import pytest

from calc import equation as vocabulary
from calc.equation import equation, largest, sqrt, total, where
from calc.typeset import NUMBERS, SYMBOLS, TEXT, Piece, typeset
from tests.calc.read_latex import read_latex

SHAPES = [
    *["({} + {})", "({} - {})", "({} * {})", "({} / {})"] * 2, "(-{})", "({} ** 2)", "({} ** -1)",
    "(absolute({}) ** cos({}))", "sqrt(absolute({}))", "minimum({}, {})", "maximum({}, {})", "exp(sin({}))",
    "log(absolute({}))", "tan({})", *(f"where(a {sign} {{}}, {{}}, {{}})" for sign in ("<", "<=", ">", ">=", "==")),
]  # fmt: skip


def random_source(rng, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(["a", "b", "c", "d", "pi", "3", "0.25"])
    shape = rng.choice(SHAPES)
    return shape.format(*(random_source(rng, depth - 1) for _ in range(shape.count("{}"))))


def test_random_expressions_read_back():
    rng = random.Random(1)
    values = {"a": 1.75, "b": -2.5, "c": 0.0000625, "d": 12.5}
    pieces = {name: NUMBERS.number(value) for name, value in values.items()}
    scope = vars(vocabulary) | {name: np.float64(value) for name, value in values.items()}
    compared = 0
    for _ in range(1500):
        source = random_source(rng, 3)
        try:
            with np.errstate(all="raise"):
                value = float(eval(source, scope))
        except (ArithmeticError, ValueError):
            continue
        printed = typeset(ast.parse(source, mode="eval").body, pieces, NUMBERS).text
        assert read_latex(printed) == pytest.approx(value, rel=1e-7, abs=1e-12), source
        compared += 1
    assert compared > 1300


@equation
def shear(area, strength, factor):
    """A docstring is allowed."""
    return area * (strength / sqrt(3)) / factor


def test_one_source_gives_number_text_symbols_and_substitution():
    assert shear(100, 235, factor=1.25) == pytest.approx(10854.185)
    symbols = [Piece("A"), Piece("f"), Piece("g")]
    assert shear.typeset(symbols, TEXT).text == "A × f / sqrt(3) / g"
    assert shear.typeset(symbols, SYMBOLS).text == r"\frac{A \times \frac{f}{\sqrt{3}}}{g}"
    numbers = [NUMBERS.number(value) for value in (2e7, -235, 1.25)]
    assert shear.typeset(numbers, NUMBERS).text == r"\frac{2 \times 10^{7} \times \frac{-235}{\sqrt{3}}}{1.25}"


def test_arrays_give_what_single_numbers_give():
    areas, strengths = np.array([[50.0], [100.0]]), np.array([235.0, 325.0, 355.0])
    assert shear(areas, strengths, 1.1).tolist() == [[shear(a, f, 1.1) for f in strengths] for a in areas[:, 0]]


def test_sums_spell_out_their_entries_even_when_nested():
    @equation
    def spread(x, k):
        return k * total((x - total(x) / 3) ** 2) / largest(x)

    entries = [1.0, 2.0, 6.0]
    printed = spread.typeset([Piece("x", items=tuple(map(NUMBERS.number, entries))), NUMBERS.number(3)], NUMBERS)
    assert read_latex(printed.text) == spread(np.array(entries), 3) == 7


def two_statements(a):
    b = a + 1
    return b * b


def no_value(a):
    return


def unknown_name(a):
    return a * SHAPES


def unknown_function(a):
    return np.sqrt(a)


def remainder(a):
    return a % 2


def python_branch(a):
    return a if a > 0 else 0


def chained_comparison(a):
    return where(0 < a < 1, a, 0)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (two_statements, "two_statements must consist of a single `return`"),
        (no_value, "single `return`"),
        (unknown_name, "cannot typeset `SHAPES`"),
        (unknown_function, "cannot typeset `np.sqrt"),
        (remainder, "the operator Mod"),
        (python_branch, "cannot typeset `a if"),
        (chained_comparison, "cannot typeset `where"),
    ],
)
def test_what_cannot_be_printed_is_refused(function, message):
    with pytest.raises(SyntaxError, match=message):
        equation(function)
