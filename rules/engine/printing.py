"""A term in symbols, and with one member's numbers in their place."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from calc.typeset import NUMBERS, SYMBOLS, Piece
from rules.engine.batch import Batch
from rules.engine.terms import Named, Print, Term


def symbolic(term: Term, variant: Batch | None = None, translate: Callable[[str], str] = str) -> str:
    """Print the term in LaTeX. Without a member's `variant`, every branch is shown."""
    return term.typeset(Print(SYMBOLS, lambda named: Piece(named.symbol), variant, translate)).text


def substituted(
    term: Term, variant: Batch, value_of: Callable[[Named], float | Sequence[float]], digits: int = NUMBERS.digits
) -> str:
    """Print the term in LaTeX, with the numbers that `value_of` gives in N and mm."""
    notation = replace(NUMBERS, digits=digits)

    def number(named: Named) -> Piece:
        value = value_of(named)
        if not isinstance(value, Sequence):
            return notation.number(value)
        items = tuple(map(notation.number, value))
        return Piece(notation.brackets % ", ".join(item.text for item in items), items=items)

    return term.typeset(Print(notation, number, variant)).text
