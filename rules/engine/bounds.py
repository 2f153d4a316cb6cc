"""The valid range of a number."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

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
        """For each number of an array."""
        low, high = self.interval
        return (values >= low) & (values <= high) & (values % 1 == 0 if self.whole else True)

    def fault(self, value: Any) -> str | None:
        if type(value) is not float and (isinstance(value, bool) or not isinstance(value, int | float)):
            return f"must be a number, not {shown(value)}"
        low, high = self.interval
        if low <= value <= high:
            return f"must be a whole number, not {shown(value)}" if self.whole and value % 1 else None
        if isinstance(value, float) and not math.isfinite(value):
            return "must be a finite number"
        if abs(value) > LARGEST or (self.at_least is None and 0 < value < SMALLEST):
            return f"must be between {SMALLEST:g} and {LARGEST:g} in size, not {shown(value)}"
        return f"must be {self}, not {shown(value)}"

    def __str__(self) -> str:
        words = "greater than 0" if self.at_least is None else f"at least {self.at_least:g}"
        if self.below is not None:
            return f"{words} and less than {self.below:g}"
        return words if self.at_most is None else f"{words} and at most {self.at_most:g}"


POSITIVE = Bounds()
NOT_NEGATIVE = Bounds(at_least=0)
