"""A page of a list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from rules.engine.faults import Fault
from rules.engine.messages import Message

T = TypeVar("T")
BAD_CURSOR = Fault("cursor", Message("bad_cursor", "must be the value of `next` from an earlier page of this list"))


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    next: str | None

    @classmethod
    def of(cls, items: list[T], limit: int, cursor: Callable[[T], str]) -> "Page[T]":
        """`items` holds more than `limit` if another page follows."""
        return cls(items[:limit], cursor(items[limit - 1]) if len(items) > limit else None)
