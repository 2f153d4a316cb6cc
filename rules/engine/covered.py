"""A term whose equation covers only some variants of a member."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.equation import Array
from calc.typeset import Piece
from rules.engine.batch import Batch, Missing
from rules.engine.conditions import Condition
from rules.engine.messages import Message
from rules.engine.terms import Print, Term


@dataclass(frozen=True, eq=False)
class OnlyIf(Term):
    """Any other variant lacks the term as it would lack an optional input, so a rule that uses it is not checked."""

    covered: Condition
    term: Term
    needs: Message  # what that rule then says that it lacks

    def parts(self, variant: Batch | None) -> Sequence[Term]:
        return (self.term,)

    def evaluate(self, batch: Batch) -> Array:
        covered = batch[self.covered]
        if not isinstance(covered, bool):
            raise TypeError(f"OnlyIf needs a condition on the member's variant, not `{self.covered}`")
        if not covered:
            raise Missing(self.needs)
        return batch[self.term]

    def typeset(self, style: Print) -> Piece:
        return self.term.typeset(style)
