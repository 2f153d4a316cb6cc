"""Every combination of some values of a member's fields, judged block by block as arrays."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rules.engine import Input, Kind
from rules.engine.batch import Batch, Mask
from rules.engine.fields import Field
from rules.engine.json_types import Json
from rules.engine.limits import within_limits
from rules.engine.paths import entry_of, fields_by_path, with_values

BLOCK = 2**17  # candidates at once: enough to hide Python's share, few enough to bound the memory


@dataclass(frozen=True)
class Block:
    batch: Batch
    valid: Mask
    corner: tuple[int, ...]  # its first candidate's place in the grid


@dataclass(frozen=True)
class Grid:
    kind: Kind
    member: Json
    axes: Mapping[str, Sequence[Any]]  # the values of each varied path; numbers may lie outside their bounds

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @cached_property
    def fields(self) -> dict[str, Field]:
        return fields_by_path(self.kind, self.member)

    def candidate(self, number: int) -> Json:
        place = np.unravel_index(number, self.shape)
        chosen = zip(self.axes.items(), place, strict=True)
        return with_values(self.member, {path: _plain(values[int(index)]) for (path, values), index in chosen})

    def numbers(self, block: Block, within: NDArray[np.intp]) -> NDArray[np.intp]:
        """The numbers in the grid of some of a block's candidates, from their flat places in it."""
        place = np.unravel_index(within, block.batch.shape)
        return np.ravel_multi_index([at + start for at, start in zip(place, block.corner, strict=True)], self.shape)

    def blocks(self) -> Iterator[Block]:
        """Each axis is a dimension of its own, so a formula runs only over the axes that it depends on."""
        numeric = {path: np.asarray(v, float) for path, v in self.axes.items() if isinstance(self.fields[path], Input)}
        room, steps = BLOCK, list[int]()
        for path, values in self.axes.items():
            steps.append(min(len(values), room) if path in numeric else 1)  # a batch has one variant
            room //= steps[-1]
        for corner in product(*(range(0, size, step) for size, step in zip(self.shape, steps, strict=True))):
            yield self._block(corner, steps, numeric)

    def _block(self, corner: tuple[int, ...], steps: Sequence[int], numeric: Mapping[str, NDArray[Any]]) -> Block:
        shape = tuple(min(step, size - start) for step, size, start in zip(steps, self.shape, corner, strict=True))
        first = self.kind.batch_of(self.candidate(int(np.ravel_multi_index(corner, self.shape))))
        columns = {
            name: value.reshape(value.shape[:-1] + (1,) * len(shape)) if isinstance(value, np.ndarray) else value
            for name, value in first.columns.items()
        }
        valid = np.ones(shape, bool)
        for axis, path in enumerate(self.axes):
            if isinstance(field := self.fields[path], Input):
                values = numeric[path][corner[axis] :][: shape[axis]]
                values = values.reshape([-1 if other == axis else 1 for other in range(len(shape))])
                valid &= field.bounds.admits(values)
                if (entry := entry_of(path)) is not None:
                    entries = list(columns[field.name])
                    entries[entry] = values
                    values = np.stack(np.broadcast_arrays(*entries))
                columns[field.name] = values
        batch = Batch(columns, shape)
        return Block(batch, valid & within_limits(self.kind, batch), corner)


def span(start: float, end: float, step: float) -> NDArray[np.float64]:
    """Both ends included, and rounded so that steps of 0.1 reach 0.3."""
    values = start + step * np.arange(span_length(start, end, step), dtype=float)
    return np.round(values, min(30, 12 - math.ceil(math.log10(max(abs(start), abs(end)) or 1))))


def span_length(start: float, end: float, step: float) -> int:
    return math.floor((end - start) / step + 1e-9) + 1


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(value)
    return value
