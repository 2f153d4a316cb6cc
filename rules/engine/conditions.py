"""When a rule applies, a warning is given or a limit holds."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from rules.engine.batch import Batch, Mask
from rules.engine.messages import Message, verbatim


class Condition(ABC):
    """Evaluates to a plain bool if it depends on the member's variant alone, else to one bool a member."""

    @abstractmethod
    def evaluate(self, batch: Batch) -> bool | Mask: ...

    @abstractmethod
    def __str__(self) -> str: ...

    @property
    def words(self) -> Message:
        """The condition as part of a message. One that has no message of its own stays as it is printed."""
        return verbatim(str(self))

    @property
    def denial(self) -> Message:
        """The words for the opposite of the condition."""
        return Message("condition.not", "not ({condition})", condition=self.words)

    def __and__(self, other: "Condition") -> "Condition":
        return _Both(self, other)

    def __or__(self, other: "Condition") -> "Condition":
        return _Either(self, other)

    def __invert__(self) -> "Condition":
        return _Not(self)

    def __bool__(self) -> bool:
        raise TypeError("combine conditions with &, | and ~, and put each comparison in brackets")


class _Always(Condition):
    def evaluate(self, batch: Batch) -> bool:
        return True

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return Message("condition.always", "always")


ALWAYS: Condition = _Always()


@dataclass(frozen=True, eq=False)
class _Both(Condition):
    first: Condition
    second: Condition

    def evaluate(self, batch: Batch) -> bool | Mask:
        first = batch[self.first]
        return False if first is False else first & batch[self.second]

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return Message("condition.both", "{first} and {second}", first=self.first.words, second=self.second.words)


@dataclass(frozen=True, eq=False)
class _Either(Condition):
    first: Condition
    second: Condition

    def evaluate(self, batch: Batch) -> bool | Mask:
        first = batch[self.first]
        return True if first is True else first | batch[self.second]

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return Message("condition.either", "({first} or {second})", first=self.first.words, second=self.second.words)


@dataclass(frozen=True, eq=False)
class _Not(Condition):
    condition: Condition

    def evaluate(self, batch: Batch) -> bool | Mask:
        return batch[self.condition] ^ True

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return self.condition.denial


@dataclass(frozen=True, eq=False)
class Given(Condition):
    """The member states an optional input or group that has no default."""

    path: str

    def evaluate(self, batch: Batch) -> bool:
        return self.path in batch.columns

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return Message("condition.given", "{field} is given", field=self.path)

    @property
    def denial(self) -> Message:
        return Message("condition.not_given", "{field} is not given", field=self.path)


@dataclass(frozen=True, eq=False)
class Provided(Given):
    """The job itself provides a value, such as the peak strain in an analysis. Its path means nothing to a user."""

    name: str

    @property
    def words(self) -> Message:
        return Message("condition.provided", "an analysis or a test provides {name}", name=self.name)

    @property
    def denial(self) -> Message:
        return Message("condition.not_provided", "no analysis or test provides {name}", name=self.name)
