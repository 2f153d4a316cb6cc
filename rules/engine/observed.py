"""Demands that a run or a test has measured, as terms."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch, Missing
from rules.engine.conditions import Condition, Given
from rules.engine.terms import Named, Quantity, Term
from rules.engine.values import NOT_NEGATIVE, Bounds


@dataclass(frozen=True, eq=False)
class Observed(Named):
    """It is NaN after a run that broke down or went beyond `bounds`, and then fails every rule that uses it."""

    bounds: Bounds = NOT_NEGATIVE
    _: KW_ONLY
    needs: str = "a time history"  # what a rule says that it lacks, when this is absent

    @property
    def path(self) -> str:
        return f"observed.{self.name}"

    @property
    def given(self) -> Condition:
        return Given(self.path)

    def evaluate(self, batch: Batch) -> Array:
        if self.path not in batch.columns:
            raise Missing(self.needs)
        value: Array = batch.columns[self.path]
        low, high = self.bounds.interval
        return np.where((value >= low) & (value <= high), value * self.unit.factor, np.nan)


def observed_in(term: Term, batch: Batch) -> Iterator[Observed]:
    """The batch's measured demands that the term depends on."""
    for named in term.names(batch):
        if isinstance(named, Quantity):
            yield from observed_in(named.definition, batch)
        elif isinstance(named, Observed) and named.path in batch.columns:
            yield named
