"""The warnings about values outside the range that was tested."""

from functools import cache

import numpy as np

from rules.engine.batch import Batch
from rules.engine.columns import members_where, plain, table_of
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


def warn_of_untested(kind: Kind, batch: Batch, warnings: list[list[Notice]]) -> None:
    """Add to each member's warnings. A default is never outside."""
    for term in kind.tested_terms:
        assert term.tested
        values = batch.columns.get(term.name) if isinstance(term, Input) else batch.get(term)
        scale = batch.get(term.tested_per) if term.tested_per else term.unit.factor
        if values is None or scale is None:
            continue
        if not isinstance(term, Input):
            values = values / term.unit.factor
        (low, high), scale = term.tested, scale / term.unit.factor
        relative = values / scale
        outside = (relative < low - _ROUNDING * abs(low)) | (relative > high + _ROUNDING * abs(high))
        if not np.count_nonzero(outside):
            continue
        if outside.ndim > 1:  # of a list, the first entry that is outside
            values = np.take_along_axis(np.broadcast_to(values, outside.shape), outside.argmax(axis=0)[None], 0)[0]
            outside = outside.any(axis=0)
        numbers, lows, highs = plain(table_of(batch, [(values, 1), (low * scale, 1), (high * scale, 1)]))
        id, field = f"{kind.name}.outside_tested_range", term.name
        message, ends = f"{field} is outside the tested range ({tested_range(term)}).", [_rounded(low), _rounded(high)]
        is_stated = isinstance(term, Input)
        for index in members_where(batch, outside):
            value = numbers[index] if is_stated else _rounded(numbers[index])
            if term.tested_per is not None:
                ends = [_rounded(lows[index]), _rounded(highs[index])]
            warnings[index].append({"id": id, "field": field, "message": message, "value": value, "range": ends})


def _rounded(number: float | None) -> float | None:
    """Drop the noise of a change of unit."""
    return None if number is None else float(f"{number:.12g}")
