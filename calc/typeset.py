"""The syntax tree of an equation is printed in symbols, or with numbers substituted."""

import ast
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum


class Binding(IntEnum):
    """A binding says how tightly a printed piece holds together, which decides where brackets go."""

    SUM = 1
    PRODUCT = 2
    POWER = 3
    ATOM = 4


@dataclass(frozen=True)
class Piece:
    text: str
    binding: Binding = Binding.ATOM
    items: tuple["Piece", ...] = ()  # the entries of a list input, which `total` and `largest` spell out

    def entry(self, index: int) -> "Piece":
        """Return one entry of a list. It keeps the other entries, because a sum inside a sum runs over them."""
        return replace(self.items[index], items=self.items) if self.items else self


@dataclass(frozen=True)
class Notation:
    """A notation spells each construct as a `%` template."""

    latex: bool
    brackets: str
    times: str
    juxtapose: str  # a product whose second factor is not a number
    fraction: str
    power: str
    call: str
    cases: str
    functions: Mapping[str, str] = field(default_factory=dict)
    signs: Mapping[str, str] = field(default_factory=dict)
    digits: int = 6

    def sign(self, name: str) -> str:
        return self.signs.get(name, name)

    def wrap(self, piece: Piece, at_least: Binding) -> str:
        return piece.text if piece.binding >= at_least else self.brackets % piece.text

    def apply(self, name: str, arguments: Sequence[Piece]) -> Piece:
        inside = ", ".join(argument.text for argument in arguments)
        if name in self.functions:
            return Piece(self.functions[name] % inside, Binding.POWER)
        return Piece(self.call % (name, inside), Binding.POWER)

    def table(self, rows: Sequence[tuple[Piece, str]]) -> Piece:
        """Print each value with the words that say when it holds."""
        if not self.latex:
            return Piece(self.brackets % "; ".join(f"{value.text} if {words}" for value, words in rows))
        lines = (value.text + r" & \text{" + words.replace("_", r"\_") + "}" for value, words in rows)
        return Piece(r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}", Binding.SUM)

    def number(self, value: float) -> Piece:
        if math.isnan(value):
            return Piece("?")
        if value < 0:
            return Piece("-" + self.number(-value).text, Binding.SUM)
        if math.isinf(value):
            return Piece(self.sign("∞"))
        text = f"{abs(value):.{self.digits}g}"
        if "e" not in text or not self.latex:
            return Piece(text)
        mantissa, exponent = text.split("e")
        return Piece(rf"{mantissa} \times 10^{{{int(exponent)}}}", Binding.PRODUCT)


TEXT = Notation(
    latex=False, brackets="(%s)", times=" × ", juxtapose=" × ", fraction="%s / %s", power="%s^%s",
    call="%s(%s)", cases="%s if %s, %s if %s",
)  # fmt: skip
SYMBOLS = Notation(
    latex=True,
    brackets=r"\left(%s\right)",
    times=r" \times ",
    juxtapose=r" \, ",
    fraction=r"\frac{%s}{%s}",
    power="{%s}^{%s}",
    call=r"\mathrm{%s}\left(%s\right)",
    cases=r"\begin{cases} %s & (%s) \\ %s & (%s) \end{cases}",
    functions={"sqrt": r"\sqrt{%s}", "abs": r"\left|%s\right|", "sum": r"\sum\left(%s\right)"},
    signs={"π": r"\pi", "∞": r"\infty", "≤": r"\le", "≥": r"\ge", "<": r"\lt", ">": r"\gt", "≠": r"\ne"},
)
NUMBERS = replace(SYMBOLS, juxtapose=SYMBOLS.times)

_CONSTANTS = {"pi": "π", "inf": "∞"}
_FUNCTIONS = {"absolute": "abs", "minimum": "min", "maximum": "max", "log": "ln", "gamma": "Γ"} | {
    name: name for name in ("sqrt", "sin", "cos", "tan", "arccos", "exp")
}
# Each comparison with its opposite, so that both cases of a `where` print without words.
_COMPARISONS: dict[type[ast.cmpop], tuple[str, str]] = {
    ast.Lt: ("<", "≥"), ast.LtE: ("≤", ">"), ast.Gt: (">", "≤"), ast.GtE: ("≥", "<"), ast.Eq: ("=", "≠"),
}  # fmt: skip


def typeset(node: ast.expr, names: Mapping[str, Piece], notation: Notation) -> Piece:
    """Print `node`, with each name replaced by its piece. Raises SyntaxError on what cannot be printed."""

    def walk(child: ast.expr) -> Piece:
        return typeset(child, names, notation)

    match node:
        case ast.Constant(value=int(value) | float(value)):
            return notation.number(value)
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.Name(id=name) if name in _CONSTANTS:
            return Piece(notation.sign(_CONSTANTS[name]))
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return Piece("-" + notation.wrap(walk(operand), Binding.PRODUCT), Binding.SUM)
        case ast.BinOp(left=left, op=operator, right=right):
            return _binary(operator, walk(left), walk(right), notation)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            return notation.apply(_FUNCTIONS[name], [walk(argument) for argument in arguments])
        case ast.Call(func=ast.Name(id="total" | "largest" as name), args=[term], keywords=[]):
            return _over_items(name, term, names, notation)
        case ast.Call(
            func=ast.Name(id="where"), args=[ast.Compare(left=left, ops=[test], comparators=[right]), yes, no]
        ) if type(test) in _COMPARISONS:
            holds, fails = (
                f"{walk(left).text} {notation.sign(sign)} {walk(right).text}" for sign in _COMPARISONS[type(test)]
            )
            return Piece(notation.cases % (walk(yes).text, holds, walk(no).text, fails), Binding.SUM)
    raise SyntaxError(f"cannot typeset `{ast.unparse(node)}`")


def _binary(operator: ast.operator, left: Piece, right: Piece, notation: Notation) -> Piece:
    wrap = notation.wrap
    match operator:
        case ast.Add():
            second = wrap(right, Binding.PRODUCT) if right.text.startswith("-") else right.text
            return Piece(f"{left.text} + {second}", Binding.SUM)
        case ast.Sub():
            return Piece(f"{left.text} - {wrap(right, Binding.PRODUCT)}", Binding.SUM)
        case ast.Mult():
            second = wrap(right, Binding.PRODUCT)
            # "2 3" and "2 ½" would read as one number.
            numeric = second.lstrip("{")[0].isdigit() or second.startswith(r"\frac")
            sign = notation.times if numeric else notation.juxtapose
            return Piece(wrap(left, Binding.PRODUCT) + sign + second, Binding.PRODUCT)
        case ast.Div() if notation.latex:
            return Piece(notation.fraction % (left.text, right.text), Binding.POWER)
        case ast.Div():
            parts = wrap(left, Binding.PRODUCT), wrap(right, Binding.POWER)
            return Piece(notation.fraction % parts, Binding.PRODUCT)
        case ast.Pow():
            exponent = right.text if notation.latex else wrap(right, Binding.ATOM)
            return Piece(notation.power % (wrap(left, Binding.ATOM), exponent), Binding.POWER)
    raise SyntaxError(f"cannot typeset the operator {type(operator).__name__}")


def _over_items(function: str, term: ast.expr, names: Mapping[str, Piece], notation: Notation) -> Piece:
    count = max((len(piece.items) for piece in names.values()), default=0)
    if not count:
        return notation.apply("sum" if function == "total" else "max", [typeset(term, names, notation)])
    pieces = [typeset(term, {name: p.entry(index) for name, p in names.items()}, notation) for index in range(count)]
    if function == "largest":
        return notation.apply("max", pieces)
    return Piece(" + ".join(piece.text for piece in pieces), Binding.SUM)
