"""Terms: what a declaration is made of. Each can be evaluated for a batch, and printed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from calc import arithmetic
from calc.equation import Array, Equation, Num
from calc.typeset import TEXT, Notation, Piece
from rules.engine.batch import Batch, Mask, Missing
from rules.engine.conditions import ALWAYS, Condition
from rules.engine.messages import Message
from rules.engine.units import Unit, unit_of


@dataclass(frozen=True)
class Print:
    """How to print a term. With a `variant`, only the branches that this variant of member takes are shown."""

    notation: Notation
    named: Callable[["Named"], Piece]
    variant: Batch | None = None
    translate: Callable[[str], str] = str  # for the words that say when a branch holds


class Term(ABC):
    @abstractmethod
    def evaluate(self, batch: Batch) -> Array:
        """The value in N and mm. Raises Missing if an input that it needs is not given."""

    @abstractmethod
    def typeset(self, style: Print) -> Piece: ...

    def parts(self, variant: Batch | None) -> Sequence["Term"]:
        return ()

    def names(self, variant: Batch | None = None) -> Iterator["Named"]:
        """The inputs, constants and quantities that appear in the printed term."""
        for part in self.parts(variant):
            yield from part.names(variant)

    def __str__(self) -> str:
        return self.typeset(Print(TEXT, lambda term: Piece(term.name))).text

    def __add__(self, other: "Term | float") -> "Term":
        return Formula(arithmetic.add, self, other)

    def __radd__(self, other: float) -> "Term":
        return Formula(arithmetic.add, other, self)

    def __sub__(self, other: "Term | float") -> "Term":
        return Formula(arithmetic.subtract, self, other)

    def __rsub__(self, other: float) -> "Term":
        return Formula(arithmetic.subtract, other, self)

    def __mul__(self, other: "Term | float") -> "Term":
        return Formula(arithmetic.multiply, self, other)

    def __rmul__(self, other: float) -> "Term":
        return Formula(arithmetic.multiply, other, self)

    def __truediv__(self, other: "Term | float") -> "Term":
        return Formula(arithmetic.divide, self, other)

    def __rtruediv__(self, other: float) -> "Term":
        return Formula(arithmetic.divide, other, self)

    def __lt__(self, other: "Term | float") -> "Comparison":
        return Comparison(self, "<", as_term(other))

    def __le__(self, other: "Term | float") -> "Comparison":
        return Comparison(self, "≤", as_term(other))

    def __gt__(self, other: "Term | float") -> "Comparison":
        return Comparison(self, ">", as_term(other))

    def __ge__(self, other: "Term | float") -> "Comparison":
        return Comparison(self, "≥", as_term(other))


def as_term(value: Term | float) -> Term:
    return value if isinstance(value, Term) else _Literal(value)


@dataclass(frozen=True, eq=False)
class _Literal(Term):
    value: float

    def evaluate(self, batch: Batch) -> Array:
        return np.asarray(self.value, dtype=float)

    def typeset(self, style: Print) -> Piece:
        return style.notation.number(self.value)


@dataclass(frozen=True, eq=False)
class Named(Term):
    """A term with a name that ends in its unit, and a LaTeX symbol."""

    name: str
    symbol: str
    title: str
    tested: tuple[float, float] | None = field(default=None, kw_only=True)
    tested_per: Term | None = field(default=None, kw_only=True)  # the tested range is a multiple of this
    plausible: tuple[float, float] | None = field(default=None, kw_only=True)  # outside it, a slip is likely
    plausible_per: Term | None = field(default=None, kw_only=True)  # the plausible range is a multiple of this

    @cached_property
    def unit(self) -> Unit:
        return unit_of(self.name)

    def typeset(self, style: Print) -> Piece:
        return style.named(self)

    def names(self, variant: Batch | None = None) -> Iterator["Named"]:
        yield self


@dataclass(frozen=True, eq=False)
class Constant(Named):
    value: float

    def evaluate(self, batch: Batch) -> Array:
        return np.asarray(self.value * self.unit.factor)


@dataclass(frozen=True, eq=False)
class Quantity(Named):
    """A step of the calculation. It is reported wherever `when` holds and its inputs are given."""

    definition: Term
    source: str = ""
    when: Condition = field(default=ALWAYS, kw_only=True)

    def evaluate(self, batch: Batch) -> Array:
        return batch[self.definition]


class _Call(Term):
    def __init__(self, function: Callable[..., Num], arguments: Sequence[Term | float]) -> None:
        self.function = function
        self.arguments = tuple(map(as_term, arguments))
        # Only named terms are kept in a batch: a million candidates would hold every partial sum.
        self._kept = [(argument, isinstance(argument, Named)) for argument in self.arguments]

    def parts(self, variant: Batch | None) -> Sequence[Term]:
        return self.arguments

    def evaluate(self, batch: Batch) -> Array:
        values = []
        missing: list[str] = []
        for argument, is_kept in self._kept:
            try:
                values.append(batch[argument] if is_kept else argument.evaluate(batch))
            except Missing as absent:
                missing += absent.paths
        if missing:
            raise Missing(*missing)
        return np.asarray(self.function(*values), dtype=float)


class Formula(_Call):
    """An equation applied to terms."""

    def __init__(self, equation: Equation[...], *arguments: Term | float) -> None:
        if len(arguments) != len(equation.parameters):
            raise TypeError(f"{equation.function.__name__} takes {', '.join(equation.parameters)}")
        super().__init__(equation.function, arguments)
        self.equation = equation

    def typeset(self, style: Print) -> Piece:
        pieces = [term.typeset(style) for term in self.arguments]
        whole = self.equation.typeset(pieces, style.notation)
        count = max((len(piece.items) for piece in pieces), default=0)
        if not (count and style.variant and style.variant[self].ndim > len(style.variant.shape)):
            return whole
        # The result is itself a list, whose entries an enclosing sum spells out.
        entries = ([piece.entry(index) for piece in pieces] for index in range(count))
        return replace(whole, items=tuple(self.equation.typeset(entry, style.notation) for entry in entries))


class Procedure(_Call):
    """An iteration or integral that no single expression shows. It prints as its name and its inputs."""

    def __init__(self, function: Callable[..., Num], *arguments: Term | float) -> None:
        super().__init__(function, arguments)

    def typeset(self, style: Print) -> Piece:
        name = "".join(word.capitalize() for word in self.function.__name__.split("_"))
        return style.notation.apply(name, [term.typeset(style) for term in self.arguments])


class Choose(Term):
    """One of two terms, by the member's variant. To choose by value, use `where` in an equation."""

    def __init__(self, condition: Condition, then: Term | float, otherwise: Term | float) -> None:
        self.condition, self.then, self.otherwise = condition, as_term(then), as_term(otherwise)

    def _branch(self, batch: Batch) -> Term:
        holds: Any = batch[self.condition]
        if not isinstance(holds, bool):
            raise TypeError(f"Choose needs a condition on the member's variant, not `{self.condition}`")
        return self.then if holds else self.otherwise

    def parts(self, variant: Batch | None) -> Sequence[Term]:
        return (self._branch(variant),) if variant else (self.then, self.otherwise)

    def evaluate(self, batch: Batch) -> Array:
        return batch[self._branch(batch)]

    def typeset(self, style: Print) -> Piece:
        if style.variant:
            return self._branch(style.variant).typeset(style)
        then, otherwise = self.then.typeset(style), self.otherwise.typeset(style)
        if not style.notation.latex:
            return Piece(f"({then.text} if {self.condition}, else {otherwise.text})")
        when, if_not = map(style.translate, (self.condition.words, Message("condition.otherwise", "otherwise")))
        return style.notation.table([(then, when), (otherwise, if_not)])


Sign = Literal["<", "≤", ">", "≥"]
_OPPOSITE: dict[Sign, Sign] = {"<": "≥", "≤": ">", ">": "≤", "≥": "<"}


@dataclass(frozen=True, eq=False)
class Comparison(Condition):
    """Values that differ by rounding alone count as equal, so 244.4 kN is at least 235 × 65 × 16 N.

    A rule's ratio gets no such allowance.
    """

    left: Term
    sign: Sign
    right: Term

    def evaluate(self, batch: Batch) -> Mask:
        left, right = batch[self.left], batch[self.right]
        slack = 1e-12 * np.sign(right)
        match self.sign:
            case "<":
                return left < right * (1 - slack)
            case "≥":
                return left >= right * (1 - slack)
            case ">":
                return left > right * (1 + slack)
            case "≤":
                return left <= right * (1 + slack)

    def __str__(self) -> str:
        right = self.right
        if isinstance(self.left, Named) and isinstance(right, _Literal):  # in the unit that ends the name
            right = _Literal(right.value / self.left.unit.factor)
        return f"{self.left} {self.sign} {right}"

    @property
    def denial(self) -> Message:
        """A value that could not be calculated satisfies neither the comparison nor its opposite."""
        opposite = replace(self, sign=_OPPOSITE[self.sign])
        return Message("condition.opposite", "{opposite} (or unknown)", opposite=opposite.words)
