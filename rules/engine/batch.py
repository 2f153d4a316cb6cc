"""Members of one variant, held as columns so that each equation runs once for all of them."""

from collections.abc import Callable, Mapping
from functools import cached_property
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

    def __init__(
        self, columns: Mapping[str, Any], shape: tuple[int, ...], left_out: Mapping[str, Mask] | None = None
    ) -> None:
        self.columns = columns
        self.shape = shape
        self.left_out = left_out or {}  # of each choice and flag: the members that do not state it
        self.waived: Mapping[Any, bool | Mask] = {}  # once it is assessed: each rule, and where that is waived
        self._values: dict[Evaluable[Any], Any] = {}
        self._is_evaluating = False

    def __getitem__(self, term: Evaluable[T]) -> T:
        value: T | None = self._values.get(term)
        if value is None:
            value = self._values[term] = term.evaluate(self) if self._is_evaluating else self.quietly(term.evaluate)
        return value

    def quietly(self, work: Callable[["Batch"], T]) -> T:
        """Overflow and 0/0 are results here: they reach a rule as inf or NaN, and fail it.

        Telling NumPy so costs more than most terms, so it is done once, around the outermost piece of work.
        """
        before, self._is_evaluating = self._is_evaluating, True
        try:
            with np.errstate(all="ignore"):
                return work(self)
        finally:
            self._is_evaluating = before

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

    @cached_property
    def has_measurements(self) -> bool:
        return any(path.startswith("observed.") for path in self.columns)

    def used(self, term: Evaluable[Any]) -> bool:
        return term in self._values

    def spread(self, value: Any) -> NDArray[Any]:
        """Broadcast the value to one entry for each member."""
        if isinstance(value, np.ndarray) and value.shape == self.shape:
            return value
        return np.broadcast_to(value, self.shape)


def anywhere(mask: Any) -> bool:
    """The same as `np.any`, which is ten times slower on the few members of a rare variant."""
    return mask if isinstance(mask, bool) else bool(np.count_nonzero(mask))
