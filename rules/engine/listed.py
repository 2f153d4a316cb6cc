"""Numbers that stand at many places of a request, as terms."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch, Missing
from rules.engine.conditions import Condition, Provided
from rules.engine.terms import Named


@dataclass(frozen=True, eq=False)
class Listed(Named):
    """A number with an entry for each of its places, such as the height of each storey of a model."""

    @property
    def path(self) -> str:
        return f"listed.{self.name}"

    @property
    def given(self) -> Condition:
        return Provided(self.path, self.name)

    def places(self, batch: Batch) -> list[str]:
        """The path of each entry in the request."""
        return list(self._entries(batch))

    def evaluate(self, batch: Batch) -> Array:
        values: Array = np.array(list(self._entries(batch).values()), float) * self.unit.factor
        return values.reshape(-1, *(1 for _ in batch.shape))

    def _entries(self, batch: Batch) -> Mapping[str, float]:
        if self.path not in batch.columns:
            raise Missing(self.name)
        entries: Mapping[str, float] = batch.columns[self.path]
        return entries


Listings = Mapping[Listed, Mapping[str, float]]  # each term's values by path, in its own unit
