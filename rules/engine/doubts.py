"""Rules on the request itself: they ask whether it can be what the engineer meant."""

from calc.equation import Array
from calc.typeset import Piece
from rules.engine.batch import Batch, Missing
from rules.engine.rule import Role, Rule
from rules.engine.terms import Print, Term


class _NoNumber(Term):
    def evaluate(self, batch: Batch) -> Array:
        raise Missing

    def typeset(self, style: Print) -> Piece:
        return Piece("-")


class DoubtRule(Rule, abstract=True):
    """A scope rule with no demand and no capacity. It is not checked where one of its `doubts` holds."""

    role = Role.SCOPE
    quiet = True
    demand = capacity = _NoNumber()
    unit = ""
