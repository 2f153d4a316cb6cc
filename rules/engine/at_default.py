"""The doubt that a member passes only because it states a value in place of the default."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rules.engine.batch import Batch, Mask, anywhere
from rules.engine.conditions import Condition
from rules.engine.doubts import DoubtRule
from rules.engine.fields import Input
from rules.engine.findings import Finding, figure
from rules.engine.messages import Message
from rules.engine.rule import Exceeded, Role
from rules.engine.terms import Term


@dataclass(frozen=True, eq=False)
class _RulesThatTurn:
    """It finds where each rule passes, is not waived, and would fail if these inputs were left out."""

    inputs: Sequence[Input]

    def evaluate(self, batch: Batch) -> dict[str, Mask]:
        left_out = {field.name for field in self.inputs}
        plain = Batch({name: value for name, value in batch.columns.items() if name not in left_out}, batch.shape)
        found = {}
        for rule, waived in batch.waived.items():
            if rule.role is not Role.ADVISORY and not issubclass(rule, DoubtRule):
                then = plain.get(Exceeded(rule))
                if then is not None and anywhere(then) and (now := batch.get(Exceeded(rule))) is not None:
                    found[rule.id] = batch.spread(then & ~np.logical_or(now, waived))
        return found


@dataclass(frozen=True, eq=False)
class _Turns(Condition):
    suspect: Condition
    rules: _RulesThatTurn

    def evaluate(self, batch: Batch) -> bool | Mask:
        if not anywhere(suspect := batch[self.suspect]):  # spares most members a second calculation
            return False
        turns: Mask = suspect & np.any(list(batch[self.rules].values()), axis=0)
        return turns

    def __str__(self) -> str:
        names = " and ".join(field.name for field in self.rules.inputs)
        return f"{self.suspect} and a rule that passes would fail without {names}"


class FailsAtDefault(Finding):
    """The message names those rules in `{rules}`, and shows a plain number in `{value}`."""

    when: _Turns

    def __init__(self, suspect: Condition, inputs: Sequence[Input], message: Message, value: Term) -> None:
        super().__init__(_Turns(suspect, _RulesThatTurn(inputs)), message)
        self.value = value

    def describe(self, batch: Batch, index: tuple[int, ...], shape: tuple[int, ...]) -> Message:
        rules = [rule for rule, turns in batch[self.when.rules].items() if turns[index]]
        value = batch.spread(batch[self.value])[index]
        return self.message.filled(rules=rules, value=figure(value, 3))
