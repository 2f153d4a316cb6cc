"""An equation is a typed function with one `return`. The same source gives its number and its print."""

import ast
import inspect
import math
import textwrap
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, Generic, ParamSpec, TypeAlias

import numpy as np
from numpy.typing import NDArray

from calc.typeset import TEXT, Notation, Piece, typeset

Array: TypeAlias = NDArray[np.float64]
Num: TypeAlias = float | Array
P = ParamSpec("P")

# The whole vocabulary of an equation, beside arithmetic.
pi = math.pi
inf = math.inf
sqrt: Callable[[Num], Num] = np.sqrt
absolute: Callable[[Num], Num] = np.abs
sin: Callable[[Num], Num] = np.sin
cos: Callable[[Num], Num] = np.cos
tan: Callable[[Num], Num] = np.tan
arccos: Callable[[Num], Num] = np.arccos
exp: Callable[[Num], Num] = np.exp
log: Callable[[Num], Num] = np.log
minimum: Callable[[Num, Num], Num] = np.minimum
maximum: Callable[[Num, Num], Num] = np.maximum
where: Callable[[Any, Num, Num], Num] = np.where


def gamma(x: Num) -> Num:
    from scipy import special  # slow to import, and few kinds need it

    result: Num = special.gamma(x)
    return result


def total(items: Num) -> Num:
    """Return the sum of a list input, whose entries lie along the first axis."""
    # np.sum would add in an order that depends on the size of the batch.
    result: Num = reduce(np.add, np.asarray(items))
    return result


def largest(items: Num) -> Num:
    """Return the largest entry of a list input."""
    result: Num = np.max(items, axis=0)
    return result


class Equation(Generic[P]):
    def __init__(self, function: Callable[P, Num]) -> None:
        self.function = function
        self.parameters = tuple(inspect.signature(function).parameters)
        self._expression = _returned_expression(function)
        # What cannot be printed is refused at import, not when a sheet is wanted.
        self.typeset([Piece(name) for name in self.parameters], TEXT)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> Num:
        return self.function(*args, **kwargs)

    def typeset(self, arguments: Sequence[Piece], notation: Notation) -> Piece:
        return typeset(self._expression, dict(zip(self.parameters, arguments, strict=True)), notation)


def equation(function: Callable[P, Num]) -> Equation[P]:
    """Make a function printable. Its body is one `return`, after an optional docstring."""
    return Equation(function)


def _returned_expression(function: Callable[..., Num]) -> ast.expr:
    match ast.parse(textwrap.dedent(inspect.getsource(function))).body:
        case [ast.FunctionDef(body=[ast.Return(value)] | [ast.Expr(ast.Constant()), ast.Return(value)])] if value:
            return value
    raise SyntaxError(f"the equation {function.__name__} must consist of a single `return`")
