"""What is wrong with an input, and where."""

from collections.abc import Iterable
from typing import NamedTuple

from rules.engine.messages import Coded, Message, verbatim

MOST_FAULTS = 1000  # validation stops looking after this many


class Fault(NamedTuple):
    path: str
    message: Message

    @property
    def code(self) -> str:
        return verbatim(self.message).code

    def described(self) -> "DescribedFault":
        return {"path": self.path, "message": self.message, **verbatim(self.message).coded()}


class DescribedFault(Coded):
    """A fault in JSON."""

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
