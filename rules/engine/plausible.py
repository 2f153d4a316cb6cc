"""The rule `<kind>.plausible_inputs`, which a kind gets from the plausible ranges of its terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch, Mask, Missing
from rules.engine.conditions import Condition
from rules.engine.doubts import DoubtRule
from rules.engine.fields import Input
from rules.engine.findings import Finding, figure
from rules.engine.messages import Message, sentences
from rules.engine.rule import GAVE_WAY, Rule
from rules.engine.slips import likely_slip
from rules.engine.terms import Named, Quantity

_ROUNDING = 1e-9
_CHECK_INPUTS = Message("slip.in_inputs", "Check the units of the inputs from which it is calculated.")


class Implausible(Finding):
    """A doubt that no range of one term can express. Declared in a kind, it joins `<kind>.plausible_inputs`."""


@dataclass(frozen=True, eq=False)
class _Outside(Condition):
    """The term is outside its plausible range. An input counts only where it is stated."""

    term: Named
    low: float
    high: float

    def value(self, batch: Batch) -> Array:
        if not isinstance(self.term, Input):
            return batch[self.term] / self.term.unit.factor
        if self.term.name not in batch.columns:
            raise Missing(self.term.name)
        return np.asarray(batch.columns[self.term.name], float)

    def ends(self, batch: Batch, margin: float = 0.0) -> tuple[Array | float, Array | float]:
        low, high = self.low * (1 - math.copysign(margin, self.low)), self.high * (1 + math.copysign(margin, self.high))
        if self.term.plausible_per is None:
            return low, high
        scale = batch[self.term.plausible_per] / self.term.unit.factor
        return low * scale, high * scale

    def evaluate(self, batch: Batch) -> Mask:
        value, (low, high) = self.value(batch), self.ends(batch, _ROUNDING)
        outside: Mask = (value < low) | (value > high)
        return outside

    def __str__(self) -> str:
        name, times = self.term.name, _times(self.term)
        below, above = f"{name} < {self.low:g}{times}", f"{name} > {self.high:g}{times}"
        return below if self.high == math.inf else above if self.low == 0 else f"{below} or {above}"


class _OutOfRange(Finding):
    when: _Outside

    def describe(self, batch: Batch, index: tuple[int, ...], shape: tuple[int, ...]) -> Message:
        with np.errstate(all="ignore"):
            numbers = self.when.value(batch), *self.when.ends(batch)
        value, low, high = (float(np.broadcast_to(each, shape)[index]) for each in numbers)
        field, unit = self.path(batch, index), self.when.term.unit
        stated, least, most = unit.after(figure(value)), unit.after(figure(low, 3)), unit.after(figure(high, 3))
        if not math.isfinite(high):
            fact = Message(
                "implausible.low",
                "{field} is {value}, but is usually at least {least}.",
                field=field,
                value=stated,
                least=least,
            )
        elif low == 0:
            fact = Message(
                "implausible.high",
                "{field} is {value}, but is usually at most {most}.",
                field=field,
                value=stated,
                most=most,
            )
        else:
            fact = Message(
                "implausible.outside",
                "{field} is {value}, but is usually between {least} and {most}.",
                field=field,
                value=stated,
                least=least,
                most=most,
            )
        is_computed = isinstance(self.when.term, Quantity)
        return sentences([fact, self.message if is_computed else likely_slip(value, unit, low, high)])


def plausible_range(term: Named) -> str:
    """The range as the catalogue prints it, or nothing."""
    if term.plausible is None:
        return ""
    low, high = term.plausible
    span = f"≥ {low:g}" if high == math.inf else f"≤ {high:g}" if low == 0 else f"{low:g} to {high:g}"
    return span + _times(term)


def _times(term: Named) -> str:
    return f" × ({term.plausible_per})" if term.plausible_per else ""


def plausible_inputs(kind: str, revision: int, terms: Sequence[Named], more: Sequence[Implausible]) -> list[type[Rule]]:
    """The kind's rule, or none if it declares nothing to be implausible."""
    ranges = [_OutOfRange(_Outside(term, *term.plausible), _CHECK_INPUTS, at=term) for term in terms if term.plausible]

    class PlausibleInputs(DoubtRule):
        id = f"{kind}.plausible_inputs"
        version = revision
        title = "Plausible input values"
        source = "Assumed ranges of the values in real designs"
        doubts = (*ranges, *more)
        tested = "The rule detects a value in a wrong unit only if that value is outside its plausible range."

    return [PlausibleInputs] if ranges or more else []


def is_plausible_inputs(rule_id: str) -> bool:
    return rule_id.removesuffix(GAVE_WAY).endswith(".plausible_inputs")
