"""Demands that a run or a test has measured, as terms."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from calc.arithmetic import larger
from calc.equation import Array
from calc.typeset import Piece
from rules.engine.batch import Batch, Missing
from rules.engine.bounds import NOT_NEGATIVE, Bounds
from rules.engine.conditions import Condition, Provided
from rules.engine.fields import Input
from rules.engine.messages import Message
from rules.engine.terms import Formula, Named, Print, Quantity, Term

_A_HISTORY = Message("a_time_history", "a time history")


@dataclass(frozen=True, eq=False)
class Observed(Named):
    """It is NaN after a run that broke down or went beyond `bounds`, and then fails every rule that uses it."""

    bounds: Bounds = NOT_NEGATIVE
    _: KW_ONLY
    needs: Message = _A_HISTORY  # what a rule says that it lacks, when this is absent

    @property
    def path(self) -> str:
        return f"observed.{self.name}"

    @property
    def given(self) -> Condition:
        return Provided(self.path, self.name)

    def evaluate(self, batch: Batch) -> Array:
        if self.path not in batch.columns:
            raise Missing(self.needs)
        value: Array = batch.columns[self.path]
        return np.where(self.bounds.admits(value), value * self.unit.factor, np.nan)


class Demand(Term):
    """The larger of what the member states and what was measured on it. A default only stands in for the unknown."""

    def __init__(self, stated: Term, measured: Term, when: Condition | None = None) -> None:
        """`when` says that there is a measurement; an Observed says so itself."""
        if when is None and not isinstance(measured, Observed):
            raise TypeError(f"a demand on `{measured}` needs `when`")
        self.when = measured.given if when is None else when  # type: ignore[attr-defined]
        self.stated, self.measured, self.both = stated, measured, Formula(larger, stated, measured)

    def _branch(self, variant: Batch | None) -> Term:
        if variant is None or not variant[self.when]:
            return self.stated
        if isinstance(self.stated, Input):
            return self.both if self.stated.stated(variant).any() else self.measured
        return self.measured if variant.get(self.stated) is None else self.both

    def parts(self, variant: Batch | None) -> Sequence[Term]:
        return (self._branch(variant),)

    def evaluate(self, batch: Batch) -> Array:
        return batch[self._branch(batch)]

    def typeset(self, style: Print) -> Piece:
        return self._branch(style.variant).typeset(style)


def observed_in(term: Term, batch: Batch) -> Iterator[Observed]:
    """The batch's measured demands that the term depends on."""
    for named in term.names(batch):
        if isinstance(named, Quantity):
            yield from observed_in(named.definition, batch)
        elif isinstance(named, Observed) and named.path in batch.columns:
            yield named
