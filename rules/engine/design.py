"""What a search for a better design may change in a member."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from calc.equation import Array
from rules.engine.conditions import ALWAYS, Condition
from rules.engine.fields import Choice, Field, Input
from rules.engine.terms import Quantity, Term


class Strength(Quantity):
    """The quantity at which a member yields. A hint or a sizing warns when it lowers this."""


@dataclass(frozen=True, eq=False)
class Override:
    """An input that, once stated, stands in for others. It would not follow them, so they may not be varied."""

    field: Input
    stands_in_for: Sequence[Term | Choice]  # fields, or terms for all the inputs that they depend on

    @cached_property
    def hidden(self) -> list[Field]:
        return [field for field in dict.fromkeys(_fields_of(self.stands_in_for)) if field is not self.field]


def _fields_of(terms: Sequence[Term | Choice]) -> Iterator[Field]:
    for term in terms:
        if isinstance(term, Choice):
            yield term
            continue
        for named in term.names():
            if isinstance(named, Input):
                yield named
            elif isinstance(named, Quantity):
                yield from _fields_of([named.definition])


STEPS_EACH_WAY = 40


@dataclass(frozen=True, eq=False)
class Dimension:
    """A field that a hint may change, with its practical sizes: a list, or the multiples of a step."""

    field: Input | Choice
    sizes: Sequence[Any] = ()  # for a choice, all its options unless some are listed
    _: KW_ONLY
    step: float = 0
    keeps: Condition = ALWAYS  # a fit that no limit enforces; a hint may not break it
    changes_response: bool = False  # the building feels the change, so the stated demands may move

    def __post_init__(self) -> None:
        if isinstance(self.field, Input) and bool(self.sizes) == (self.step > 0):
            raise ValueError(f"{self.field.name} needs either sizes or a positive step")
        if faults := [fault for size in self.sizes if (fault := self.field.fault(size))]:
            raise ValueError(f"a size of {self.field.name} {faults[0]}")

    def near(self, values: Array) -> Array:
        """A row of sizes for each value, largest first so that a tie goes to the larger."""
        if self.sizes:
            return np.tile(np.sort(np.asarray(self.sizes, float))[::-1], (len(values), 1))
        steps = np.round(values[:, None] / self.step) - np.arange(-STEPS_EACH_WAY, STEPS_EACH_WAY + 1)
        return np.round(steps * self.step, 9)
