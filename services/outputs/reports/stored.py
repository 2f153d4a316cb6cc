"""Today's formulas on a stored result's own numbers. A formula is shown only if it gives the stored answer."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from calc.typeset import NUMBERS
from rules.engine import Input, Kind, Quantity
from rules.engine.batch import Batch, Evaluable
from rules.engine.json_types import Json
from rules.engine.printing import substituted, symbolic
from rules.engine.terms import Named, Term

_DIGITS = (NUMBERS.digits, 9, 12, 17)  # more are printed where a difference would lose the answer
_PENCIL = 2e-5


class Formula(NamedTuple):
    symbols: str
    numbers: str


class Stored(Batch):
    """This is one member in one case. What the result holds is read from it, and is not computed again."""

    def __init__(self, kind: Kind, member: Json, defaults: Json, quantities: Json, observed: Json) -> None:
        settings = {f.name: defaults[f.name] for f in kind.fields if f.name in defaults and not isinstance(f, Input)}
        seen = {f"observed.{name}": np.array([value], float) for name, value in observed.items()}
        super().__init__({**kind.batch_of(member).columns, **settings, **seen}, (1,))
        self.observed = observed
        self._known: Mapping[type, Json] = {Input: defaults, Quantity: quantities}

    def __getitem__(self, term: Evaluable[Any]) -> Any:
        if isinstance(term, Named) and (value := self._known.get(type(term), {}).get(term.name)) is not None:
            return np.array([value * term.unit.factor])
        return super().__getitem__(term)

    def value(self, term: Term) -> Any:
        """Give a number in N and mm, or a list of them for a list input."""
        values = np.asarray(self[term])
        return values[:, 0].tolist() if values.ndim > 1 else values.item()

    def gives(self, term: Term, stored: float | None, factor: float) -> bool:
        """A result stores null for what is not finite."""
        if self.get(term) is None:
            return False
        value = self.value(term) / factor
        return not math.isfinite(value) if stored is None else math.isclose(value, stored, rel_tol=1e-9)

    def formula(self, term: Term) -> Formula:
        exact = self.value(term)
        enough = (n for n in _DIGITS if np.allclose(_Rounded(self, n)[term], exact, _PENCIL, 0, equal_nan=True))
        return Formula(symbolic(term, self), substituted(term, self, self.value, next(enough, _DIGITS[-1])))


class _Rounded(Batch):
    """Each named value is rounded as it is printed, which is all that a reader has."""

    def __init__(self, exact: Stored, digits: int) -> None:
        super().__init__(exact.columns, exact.shape)
        self._exact, self._digits = exact, digits

    def __getitem__(self, term: Evaluable[Any]) -> Any:
        if not isinstance(term, Term):
            return self._exact[term]
        if not isinstance(term, Named):
            return super().__getitem__(term)
        values = np.asarray(self._exact[term])
        return np.reshape([float(f"{value:.{self._digits}g}") for value in values.flat], values.shape)
