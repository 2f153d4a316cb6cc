"""The valid range of a number."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rules.engine.messages import Message
from rules.engine.quoting import shown

# No structure needs a number outside these, and within them few equations can overflow.
LARGEST = 1e15
SMALLEST = 1e-15


@dataclass(frozen=True, kw_only=True)
class Bounds:
    """The valid range of a number. With no lower bound given, it must be greater than 0."""

    at_least: float | None = None
    at_most: float | None = None
    below: float | None = None
    whole: bool = False

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The smallest and the largest valid number."""
        high = math.nextafter(self.below, -math.inf) if self.below is not None else self.at_most
        return SMALLEST if self.at_least is None else self.at_least, LARGEST if high is None else high

    def admits(self, values: Any) -> Any:
        """Tell for each number of an array whether it is valid."""
        low, high = self.interval
        return (values >= low) & (values <= high) & (values % 1 == 0 if self.whole else True)

    def fault(self, value: Any) -> Message | None:
        if type(value) is not float and (isinstance(value, bool) or not isinstance(value, int | float)):
            return Message("not_a_number", "must be a number, not {value}", value=shown(value))
        low, high = self.interval
        if low <= value <= high:
            return (
                Message("not_whole", "must be a whole number, not {value}", value=shown(value))
                if self.whole and value % 1
                else None
            )
        if isinstance(value, float) and not math.isfinite(value):
            return Message("not_finite", "must be a finite number")
        if abs(value) > LARGEST or (self.at_least is None and 0 < value < SMALLEST):
            return Message(
                "absurd_size",
                "must have an absolute value between {low} and {high}, not {value}",
                low=f"{SMALLEST:g}",
                high=f"{LARGEST:g}",
                value=shown(value),
            )
        return Message("out_of_bounds", "must be {range}, not {value}", range=self.words, value=shown(value))

    @property
    def words(self) -> Message:
        low = Message("above_zero", "greater than 0")
        if self.at_least is not None:
            low = Message("at_least", "at least {low}", low=f"{self.at_least:g}")
        if self.below is not None:
            return Message("and_below", "{low} and less than {high}", low=low, high=f"{self.below:g}")
        if self.at_most is not None:
            return Message("and_at_most", "{low} and at most {high}", low=low, high=f"{self.at_most:g}")
        return low

    def __str__(self) -> str:
        return str(self.words)


POSITIVE = Bounds()
NOT_NEGATIVE = Bounds(at_least=0)
