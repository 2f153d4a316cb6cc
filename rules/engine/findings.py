"""What a rule says in words about a member, and when it says it."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from rules.engine.batch import Batch, Mask, anywhere
from rules.engine.conditions import Condition
from rules.engine.listed import Listed
from rules.engine.messages import Message, sentences
from rules.engine.terms import Named, Term

MOST_FINDINGS = 10  # in one reason, so that its length does not grow with the model


class Finding:
    """A message, and the condition under which it is true. A condition that lacks an optional input is false.

    Each blank of the message shows the term of that name, in its own unit. `{field}` shows the path of `at`.
    """

    def __init__(self, when: Condition, message: Message, /, at: Named | None = None, **values: Term) -> None:
        self.when, self.message, self.at, self.values = when, message, at, values

    def holds(self, batch: Batch) -> bool | Mask:
        """Find the members of which it is true for any entry."""
        return batch.for_any_entry(self.when)

    def messages(self, batch: Batch, member: int) -> Iterator[Message]:
        """It gives one message for each of the member's entries of which it is true."""
        if (mask := batch.get(self.when)) is None:
            return
        mask = np.broadcast_to(mask, np.broadcast_shapes(np.shape(mask), batch.shape))
        entries = np.flatnonzero(mask[..., member]).tolist()
        for entry in entries:
            yield self.describe(batch, (entry, member) if mask.ndim > 1 else (member,), mask.shape)

    def describe(self, batch: Batch, index: tuple[int, ...], shape: tuple[int, ...]) -> Message:
        blanks = {"field": self.path(batch, index)} if self.at else {}
        for name, term in self.values.items():
            factor = term.unit.factor if isinstance(term, Named) else 1
            blanks[name] = figure(np.broadcast_to(batch[term], shape)[index] / factor, digits=4)
        return self.message.filled(**blanks)

    def path(self, batch: Batch, index: tuple[int, ...]) -> str:
        if isinstance(self.at, Listed):
            return self.at.places(batch)[index[0]]
        return self.at.name.replace("[]", f"[{index[0]}]") if self.at else ""


def any_holds(findings: Sequence[Finding], batch: Batch) -> bool | Mask:
    found: bool | Mask = False
    for finding in findings:
        if anywhere(holds := finding.holds(batch)):
            found = found | holds
    return found


def reason_from(findings: Sequence[Finding], batch: Batch, member: int) -> Message | None:
    """The messages that are true of one member, or nothing."""
    found = (message for finding in findings for message in finding.messages(batch, member))
    messages = list(islice(found, MOST_FINDINGS + 1))
    if len(messages) > MOST_FINDINGS:
        messages[-1] = Message("more_findings", "There are more such findings.")
    return sentences(messages) if messages else None


def figure(value: float, digits: int = 6) -> str:
    """A number as an engineer writes it, such as 2,100,000 or 0.0025."""
    return f"{float(f'{value:.{digits}g}'):,.15g}"
