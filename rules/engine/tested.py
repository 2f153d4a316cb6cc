"""The warnings about values outside the range that was tested."""

import math
from functools import cache

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch
from rules.engine.columns import members_where
from rules.engine.fields import Input
from rules.engine.kind import Kind
from rules.engine.result_types import Notice
from rules.engine.terms import Named

_ROUNDING = 1e-9


@cache
def tested_range(term: Named) -> str:
    if term.tested is None:
        return ""
    low, high = term.tested
    span = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return f"{span} × ({term.tested_per})" if term.tested_per else span


@cache
def _warning(kind: Kind, term: Named) -> Notice:
    """Give the part of the warning that all members share."""
    return {
        "field": term.name,
        "id": f"{kind.name}.outside_tested_range",
        "message": f"{term.name} is outside the tested range ({tested_range(term)}).",
        "range": [*map(_rounded, term.tested or ())],
        "value": None,
    }


def warn_of_untested(kind: Kind, batch: Batch, warnings: list[list[Notice]]) -> None:
    """Add to each member's warnings. A default is never outside."""
    for term in kind.tested_terms:
        assert term.tested
        is_stated, (low, high) = isinstance(term, Input), term.tested
        values = batch.columns.get(term.name) if is_stated else _in_unit_of(term, batch.get(term))
        scale = _in_unit_of(term, batch.get(term.tested_per)) if term.tested_per else 1.0
        if values is None or scale is None:
            continue
        relative = values / scale
        outside = (relative < low - _ROUNDING * abs(low)) | (relative > high + _ROUNDING * abs(high))
        if outside.ndim > 1:  # of a list, the first entry that is outside
            values = np.take_along_axis(np.broadcast_to(values, outside.shape), outside.argmax(axis=0)[None], 0)[0]
            outside = outside.any(axis=0)
        if not (members := members_where(batch, outside)):
            continue
        shared, numbers = _warning(kind, term), (batch.spread(values) + 0.0).tolist()  # adding 0 turns -0 into 0
        for index in members:
            warning = shared.copy()
            warning["value"] = numbers[index] if is_stated else _rounded(numbers[index])
            warnings[index].append(warning)
        if term.tested_per:
            scales = batch.spread(scale).tolist()
            for index in members:
                warnings[index][-1]["range"] = [_rounded(low * scales[index]), _rounded(high * scales[index])]


def _in_unit_of(term: Named, values: Array | None) -> Array | None:
    return None if values is None else values / term.unit.factor


def _rounded(number: float) -> float | None:
    """Drop the noise of a change of unit. JSON has no infinity, so null stands for it."""
    return float(f"{number:.12g}") + 0.0 if math.isfinite(number) else None
