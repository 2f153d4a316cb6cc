"""The three things that a kind declares about a member: rules, warnings and limits."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from typing import ClassVar

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch, Mask
from rules.engine.conditions import ALWAYS, Condition
from rules.engine.fields import Field, Group, Input, Rows
from rules.engine.findings import Finding
from rules.engine.messages import Message
from rules.engine.terms import Comparison, Term
from rules.engine.units import BY_LABEL


class Role(StrEnum):
    DECIDING = "deciding"
    SCOPE = "scope"  # whether the equations may be used at all: it decides, but governs only when it fails
    ADVISORY = "advisory"  # reported, but decides nothing


DEFINED: list["type[Rule]"] = []  # every rule, so that one which reaches no kind can be named
GAVE_WAY = "_built_in"  # ends a built-in name that a rule pack had first


class Rule:
    """One failure mode. A subclass only declares; the engine evaluates it."""

    id: ClassVar[str]  # <kind>.<name>
    version: ClassVar[int]  # rises whenever the results change
    title: ClassVar[str]
    source: ClassVar[str]
    demand: ClassVar[Term]
    capacity: ClassVar[Term]
    unit: ClassVar[str]
    applies: ClassVar[Condition] = ALWAYS
    role: ClassVar[Role] = Role.DECIDING
    tested: ClassVar[str] = ""  # what evidence there is for it
    rests_on: ClassVar["type[Rule] | None"] = None  # not checked if that rule is waived without passing
    doubts: ClassVar[Sequence[Finding]] = ()  # unless it fails, it is not checked where one of these holds
    advice: ClassVar[Sequence[Finding]] = ()  # its reason, where it fails
    quiet: ClassVar[bool] = False  # a result lists it only where it does not pass

    def __init_subclass__(cls, abstract: bool = False) -> None:
        if abstract:
            return
        for name in ("id", "version", "title", "source", "demand", "capacity", "unit"):
            if not hasattr(cls, name):
                raise TypeError(f"the rule {cls.__name__} declares no {name}")
        if cls.unit not in BY_LABEL:
            raise TypeError(f"{cls.id}: the unit must be one of {', '.join(map(repr, BY_LABEL))}")
        DEFINED.append(cls)


def with_id(rule: type[Rule], rule_id: str) -> type[Rule]:
    return type(rule.__name__, (rule,), {"id": rule_id})


def ratio(demand: Array, capacity: Array) -> Array:
    """Demand over capacity. Whatever is undefined, unbounded or negative gives infinity, and so fails."""
    sound = (demand >= 0) & (capacity > 0) & np.isfinite(capacity)
    with np.errstate(all="ignore"):
        return np.where(sound, demand / capacity, np.inf)


@dataclass(frozen=True, eq=False)
class Exceeded(Condition):
    """The rule's demand is above its capacity, whether or not it is waived."""

    rule: type[Rule]

    def evaluate(self, batch: Batch) -> bool | Mask:
        return batch[self.rule.applies] & (ratio(batch[self.rule.demand], batch[self.rule.capacity]) > 1)

    def __str__(self) -> str:
        return f"{self.rule.id} fails"


@dataclass(frozen=True, eq=False)
class Caution:
    """A warning. It never changes a verdict."""

    id: str
    when: Condition
    message: str
    _: KW_ONLY
    carried: bool = False  # a hint or a candidate has it too, if it holds before the change or after it


@dataclass(frozen=True, eq=False)
class Limit:
    """What must hold between fields for the input to be valid. It is skipped if an input of it is absent.

    A comparison with an input on its left explains itself; anything else needs `field` and `message`.
    """

    holds: Condition
    _: KW_ONLY
    when: Condition = ALWAYS
    field: Field | Group | Rows | None = None
    message: str = ""
    computed: bool = False  # it means something only once the member's other limits hold

    def __post_init__(self) -> None:
        if (self.field is None or not self.message) and self.compared is None:
            raise TypeError(f"the limit `{self.holds}` needs a field and a message")

    @property
    def compared(self) -> Input | None:
        left = self.holds.left if isinstance(self.holds, Comparison) else None
        return left if isinstance(left, Input) else None

    @property
    def path(self) -> str:
        field = self.compared if self.field is None else self.field
        assert field is not None
        return field.name

    def __str__(self) -> str:
        return f"{self.path} {self.message}" if self.message else str(self.holds)


def required_if(field: Input | Group, when: Condition) -> Limit:
    return Limit(
        field.given,
        when=when,
        field=field,
        message=Message("required_when", "is required when {condition}", condition=when.words),
    )


def rejected_if(field: Input | Group, when: Condition) -> Limit:
    return Limit(
        ~field.given,
        when=when,
        field=field,
        message=Message("rejected_when", "must be left out when {condition}", condition=when.words),
    )
