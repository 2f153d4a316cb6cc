"""Turns the arrays of a batch into the plain numbers of its members."""

from collections.abc import Sequence

import numpy as np

from calc.equation import Array
from rules.engine.batch import Batch, Mask

Numbers = list[float | None]  # JSON has no infinity and no NaN; null stands for both


def table_of(batch: Batch, columns: Sequence[tuple[Array | float | None, float]]) -> Array:
    """One row for each of the values, divided by its factor. One table is far quicker than many small arrays."""
    table = np.empty((len(columns), *batch.shape))
    for row, (values, _) in enumerate(columns):
        table[row] = np.nan if values is None else values
    factors = np.array([factor for _, factor in columns])[:, None]
    scaled: Array = table / factors + 0.0  # adding 0 turns -0 into 0
    return scaled


def plain(table: Array) -> list[Numbers]:
    if np.count_nonzero(finite := np.isfinite(table)) == table.size:
        rows: list[Numbers] = table.tolist()
    else:
        rows = np.where(finite, table, None).tolist()  # type: ignore[call-overload]
    return rows


def members_where(batch: Batch, mask: bool | Mask) -> Sequence[int]:
    if isinstance(mask, np.ndarray) and mask.size > 1:
        return mask.nonzero()[0].tolist()
    return range(batch.shape[0]) if mask else ()
