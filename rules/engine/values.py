"""What a submitted value may be, and the words for what is wrong with it."""

import difflib
import json
import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

# No structure needs a number outside these, and within them few equations can overflow.
LARGEST = 1e15
SMALLEST = 1e-15
MOST_FAULTS = 1000  # validation stops looking after this many
LONGEST_NAME = 200
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class Fault(NamedTuple):
    path: str
    message: str


class InvalidInput(ValueError):
    """The input cannot be checked as it stands."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("; ".join(f"{path}: {text}" if path else text for path, text in self.faults[:5]))


def refuse_any(faults: Iterable[Fault]) -> None:
    if found := list(faults):
        raise InvalidInput(found)


def join_path(parent: str, child: str) -> str:
    return f"{parent}.{child}" if parent and child and child[0] != "[" else parent + child


def shown(value: Any) -> str:
    """A submitted value as a message quotes it: short, and always printable."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = printable(json.dumps(value[:61] if isinstance(value, str) else value, ensure_ascii=False, default=str))
    return text if len(text) <= 60 else text[:57] + "..."


def printable(text: str) -> str:
    return UNSTORABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def suggestion(word: Any, known: Collection[str]) -> str:
    close = difflib.get_close_matches(str(word)[:100].lower(), {name.lower() for name in known}, n=1)
    return next((f"; did you mean {name}?" for name in known if [name.lower()] == close), "")


def text_fault(value: Any, longest: int = LONGEST_NAME) -> str | None:
    if not isinstance(value, str):
        return f"must be text, not {shown(value)}"
    if not value.strip():
        return "must not be blank"
    if len(value) > longest:
        return f"must have at most {longest:,} characters"
    return "must not hold NUL or a lone surrogate" if UNSTORABLE.search(value) else None


def choice_fault(value: Any, options: Collection[str]) -> str | None:
    if isinstance(value, str) and value in options:
        return None
    hint = suggestion(value, options) if isinstance(value, str) else ""
    return f"must be one of {', '.join(options)}, not {shown(value)}{hint}"


def flag_fault(value: Any) -> str | None:
    return None if isinstance(value, bool) else f"must be true or false, not {shown(value)}"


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
