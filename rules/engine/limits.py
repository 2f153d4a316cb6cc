"""Finds the members of a batch that break a limit between fields, and says how."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from rules.engine.batch import Batch, Mask, anywhere
from rules.engine.conditions import Condition
from rules.engine.faults import Fault
from rules.engine.kind import Kind
from rules.engine.messages import Message, verbatim
from rules.engine.rule import Limit
from rules.engine.terms import Comparison

_WORDS = {
    "<": Message("limit.less_than", "must be less than {bound}, not {value}"),
    "≤": Message("limit.at_most", "must be at most {bound}, not {value}"),
    ">": Message("limit.greater_than", "must be greater than {bound}, not {value}"),
    "≥": Message("limit.at_least", "must be at least {bound}, not {value}"),
}


@cache
def _breach(limit: Limit) -> Condition:
    return limit.when & ~limit.holds


def _broken(kind: Kind, batch: Batch) -> list[tuple[Limit, Mask]]:
    """List the limits that some member breaks, and where. A limit on a list's entries has their axis first."""
    masks = batch.quietly(lambda _: [batch.get(_breach(limit)) for limit in kind.limits])
    return [
        (limit, np.asarray(mask) if np.ndim(mask) > len(batch.shape) else batch.spread(mask))
        for limit, mask in zip(kind.limits, masks, strict=True)
        if mask is not None and anywhere(mask)
    ]


def within_limits(kind: Kind, batch: Batch) -> Mask:
    valid = np.ones(batch.shape, bool)
    for _, mask in _broken(kind, batch):
        valid &= ~(mask.any(axis=0) if mask.ndim > valid.ndim else mask)
    return valid


def limit_faults(kind: Kind, batch: Batch) -> Iterator[tuple[int, Fault]]:
    """List each fault with the position of its member in the batch."""
    faulty: set[int] = set()
    for limit, mask in sorted(_broken(kind, batch), key=lambda found: found[0].computed):
        for *entry, member in np.argwhere(mask).tolist():
            if not (limit.computed and member in faulty):
                faulty.add(member)
                path = limit.path.replace("[]", str(entry)) if entry else limit.path.split("[]")[0]
                message = verbatim(limit.message) if limit.message else _explain(limit, batch, mask, (*entry, member))
                yield member, Fault(path, message)


def _explain(limit: Limit, batch: Batch, mask: Mask, at: tuple[int, ...]) -> Message:
    comparison, field = limit.holds, limit.compared
    assert isinstance(comparison, Comparison)
    assert field is not None
    value, bound = (
        f"{np.broadcast_to(batch[term], mask.shape)[at] / field.unit.factor:.10g}" for term in (field, comparison.right)
    )
    right = str(comparison.right)
    required = bound if right == bound else f"{right} = {bound}"
    if not np.broadcast_to(field.stated(batch), mask.shape)[at]:
        value = Message("default_value", "its default of {value}", value=value)
    return _WORDS[comparison.sign].filled(bound=required, value=value)
