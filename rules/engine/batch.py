"""Members of one variant, held as columns so that each equation runs once for all of them."""

from collections.abc import Mapping
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T", covariant=True)
Mask = NDArray[np.bool_]


class Missing(Exception):
    """A value cannot be worked out, because optional inputs are not given."""

    def __init__(self, *paths: str) -> None:
        self.paths = tuple(dict.fromkeys(paths))


class Evaluable(Protocol[T]):
    def evaluate(self, batch: "Batch") -> T: ...


class Batch:
    """The members share their variant: the same choices, list lengths, and optional inputs without a default.

    `columns` maps each path that is given to its value. Numbers are arrays that broadcast to `shape`, in
    the field's own unit, with NaN where the default applies; a list's entries lie along an extra first axis.
    """

    def __init__(self, columns: Mapping[str, Any], shape: tuple[int, ...]) -> None:
        self.columns = columns
        self.shape = shape
        self.waived: Mapping[Any, bool | Mask] = {}  # once it is assessed: each rule, and where that is waived
        self._values: dict[Evaluable[Any], Any] = {}

    def __getitem__(self, term: Evaluable[T]) -> T:
        if term not in self._values:
            # Overflow and 0/0 are results here: they reach a rule as inf or NaN, and fail it.
            with np.errstate(all="ignore"):
                self._values[term] = term.evaluate(self)
        value: T = self._values[term]
        return value

    def get(self, term: Evaluable[T]) -> T | None:
        try:
            return self[term]
        except Missing:
            return None

    def for_any_entry(self, condition: Evaluable[bool | Mask]) -> bool | Mask:
        """Find the members of which the condition is true for any entry of a list. An absent input makes it false."""
        holds = self.get(condition)
        if isinstance(holds, np.ndarray) and holds.ndim > len(self.shape):
            return np.asarray(holds.any(axis=0))
        return False if holds is None else holds

    def used(self, term: Evaluable[Any]) -> bool:
        return term in self._values

    def spread(self, value: Any) -> NDArray[Any]:
        """Broadcast the value to one entry for each member."""
        return np.broadcast_to(value, self.shape)
