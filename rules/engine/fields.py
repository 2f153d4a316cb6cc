"""The fields of a member. Each is declared once; validation, OpenAPI, catalogue and warnings follow."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from calc.equation import Array
from calc.typeset import Piece
from rules.engine.batch import Batch, Mask, Missing
from rules.engine.bounds import POSITIVE, Bounds
from rules.engine.conditions import Condition, Given
from rules.engine.messages import Message
from rules.engine.terms import Named, Print, Term, as_term
from rules.engine.values import choice_fault, flag_fault

Easier: TypeAlias = Literal["lower", "higher", "either"]  # the change of a value that makes a pass easier


@dataclass(frozen=True, eq=False)
class Group:
    """A part that a member may leave out as a whole. Other groups need no declaration."""

    name: str
    title: str

    @property
    def given(self) -> Condition:
        return Given(self.name)


@dataclass(frozen=True, eq=False)
class Rows:
    """A list of objects. Its inputs are named like `rows[].count`, and all are required."""

    name: str
    title: str
    at_most: int


@dataclass(frozen=True, eq=False)
class Input(Named):
    """A number, named by its path. It is required unless it is `optional` or has a `default`."""

    bounds: Bounds = POSITIVE
    _: KW_ONLY
    default: float | Term | None = None
    optional: bool = False
    within: Group | None = None  # the default applies only if this group is given
    origin: str = ""  # of the default: published, back-solved or assumed
    easier: Easier | None = None  # of a limit or a demand. A comparison lists such a change as relaxed

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def given(self) -> Condition:
        if self.default is not None:
            raise TypeError(f"{self.name} has a default, so it always has a value")
        return Given(self.name)

    def fault(self, value: Any) -> Message | None:
        return self.bounds.fault(value)

    def stated(self, batch: Batch) -> Mask:
        stated: Mask = ~np.isnan(batch.columns.get(self.name, np.nan))
        return stated

    def evaluate(self, batch: Batch) -> Array:
        needed = self.name if self.default is None else self.within and self.within.name
        if needed and needed not in batch.columns:
            raise Missing(self.name)
        value: Array = np.asarray(batch.columns.get(self.name, np.nan), float)
        if self.unit.factor != 1:
            value = value * self.unit.factor
        if self.default is None:
            return value
        default = batch[self.default] if isinstance(self.default, Term) else self.default * self.unit.factor
        return np.where(np.isnan(value), default, value)


@dataclass(frozen=True, eq=False)
class Choice:
    name: str
    title: str
    options: tuple[str, ...]
    default: str | None = None

    @property
    def required(self) -> bool:
        return self.default is None

    def fault(self, value: Any) -> Message | None:
        return choice_fault(value, self.options)

    def evaluate(self, batch: Batch) -> str:
        if self.default is None and self.name not in batch.columns:
            raise Missing(self.name)
        return str(batch.columns.get(self.name, self.default))

    def equals(self, option: str) -> Condition:
        if option not in self.options:
            raise ValueError(f"{self.name} has no option {option}")
        return _Chosen(self, option)


@dataclass(frozen=True, eq=False)
class _Chosen(Condition):
    choice: Choice
    option: str

    def evaluate(self, batch: Batch) -> bool:
        return batch[self.choice] == self.option

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return Message("condition.chosen", "{field} is {option}", field=self.choice.name, option=self.option)

    @property
    def denial(self) -> Message:
        return Message("condition.not_chosen", "{field} is not {option}", field=self.choice.name, option=self.option)


class Lookup(Term):
    """A table with a term or a number for each option of a choice."""

    def __init__(self, choice: Choice, table: Mapping[str, Term | float]) -> None:
        if set(table) != set(choice.options):
            raise ValueError(f"the table must have exactly the options of {choice.name}")
        self.choice, self.table = choice, {option: as_term(value) for option, value in table.items()}

    def parts(self, variant: Batch | None) -> Sequence[Term]:
        return (self.table[variant[self.choice]],) if variant else tuple(self.table.values())

    def evaluate(self, batch: Batch) -> Array:
        return batch[self.table[batch[self.choice]]]

    def typeset(self, style: Print) -> Piece:
        if style.variant:
            return self.table[style.variant[self.choice]].typeset(style)
        rows = [(term.typeset(style), style.translate(option)) for option, term in self.table.items()]
        return style.notation.table(rows)


@dataclass(frozen=True, eq=False)
class Flag(Condition):
    name: str
    title: str
    default: bool | None = None

    @property
    def required(self) -> bool:
        return self.default is None

    def fault(self, value: Any) -> Message | None:
        return flag_fault(value)

    def evaluate(self, batch: Batch) -> bool:
        if self.default is None and self.name not in batch.columns:
            raise Missing(self.name)
        return bool(batch.columns.get(self.name, self.default))

    def __str__(self) -> str:
        return str(self.words)

    @property
    def words(self) -> Message:
        return Message("condition.true", "{field} is true", field=self.name)

    @property
    def denial(self) -> Message:
        return Message("condition.false", "{field} is false", field=self.name)


Field: TypeAlias = Input | Choice | Flag
