"""Works out printed LaTeX arithmetic as a person would, knowing nothing of how it was printed."""

import math
import operator
import re
from functools import reduce

import numpy as np

_TOKEN = re.compile(r"\\(?:mathrm|begin|end)\{[^}]*\}|\\(?:left|right).|\\[a-z]+|\\\\|\d+(?:\.\d+)?|\S")
_ATOMS = {r"\pi": np.pi, r"\infty": np.inf, "?": np.nan}
_COMPARISONS = {
    r"\lt": operator.lt, r"\le": operator.le, r"\gt": operator.gt, r"\ge": operator.ge,
    "=": operator.eq, r"\ne": operator.ne,
}  # fmt: skip
_FUNCTIONS = {
    r"\sum": lambda items: reduce(np.add, np.atleast_1d(items)),
    r"\mathrm{min}": lambda items: reduce(np.minimum, np.atleast_1d(items)),
    r"\mathrm{max}": lambda items: reduce(np.maximum, np.atleast_1d(items)),
    r"\mathrm{ln}": np.log,
    r"\mathrm{Γ}": math.gamma,
} | {rf"\mathrm{{{name}}}": getattr(np, name) for name in ("sin", "cos", "tan", "arccos", "exp")}


def read_latex(text):
    reader = _Reader(text)
    with np.errstate(all="ignore"):
        value = reader.sum()
    reader.expect("end")
    return float(value)


class _Reader:
    def __init__(self, text):
        self.text = text
        self.tokens = ["end", *reversed(_TOKEN.findall(text))]

    def accept(self, *options):
        return self.tokens.pop() if self.tokens[-1] in options else None

    def expect(self, *tokens):
        for token in tokens:
            if not self.accept(token):
                raise ValueError(f"expected {token}, not {self.tokens[-1]}, in {self.text}")

    def until(self, *closing):
        value = self.sum()
        self.expect(*closing)
        return value

    def braced(self):
        self.expect("{")
        return self.until("}")

    def sum(self):
        value = -self.product() if self.accept("-") else self.product()
        while sign := self.accept("+", "-"):
            value = value + self.product() if sign == "+" else value - self.product()
        return value

    def product(self):
        value = self.power()
        while self.accept(r"\times"):
            value = value * self.power()
        return value

    def power(self):
        # Braces are invisible in print, so they may hold only what reads as one thing.
        if self.accept("{"):
            base = self.atom()
            self.expect("}")
        else:
            base = self.atom()
        return base ** self.braced() if self.accept("^") else base

    def atom(self):
        token = self.tokens.pop()
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self.atom())
        match token:
            case r"\frac":
                return self.braced() / self.braced()
            case r"\sqrt":
                return np.sqrt(self.braced())
            case r"\left|":
                return abs(self.until(r"\right|"))
            case r"\left(":
                items = [self.sum()]
                while self.accept(","):
                    items.append(self.sum())
                self.expect(r"\right)")
                return items[0] if len(items) == 1 else np.array(np.broadcast_arrays(*items))
            case r"\begin{cases}":
                (first, first_holds), (second, second_holds) = self.case("\\\\"), self.case(r"\end{cases}")
                if np.any(first_holds & second_holds):
                    raise ValueError(f"both cases hold in {self.text}")
                return np.where(first_holds, first, np.where(second_holds, second, np.nan))[()]
        return np.float64(_ATOMS.get(token, token))

    def case(self, closing):
        value = self.until("&", "(")
        left, compare = self.sum(), _COMPARISONS[self.tokens.pop()]
        return value, compare(left, self.until(")", closing))
