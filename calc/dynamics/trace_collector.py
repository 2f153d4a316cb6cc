"""The traces of a run are collected from the solver as reversals, so they grow with the cycles and not the steps."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calc.dynamics.kernels.tables import Reversal, Run, Tracer, Tracing, table
from calc.dynamics.response import Series, Slot
from calc.dynamics.trace import Trace

REVERSALS = 4096  # that the stepping may note before it hands them over


class TraceCollector:
    def __init__(self, traced: Mapping[Slot, int], history_rows: int) -> None:
        self._slots = list(traced)
        self._reversals: list[NDArray[Any]] = []
        self.tables = Tracing(
            tracers=table(Tracer, [{"brace": brace, "direction": 1.0} for brace in traced.values()]),
            reversals=table(Reversal, [{}] * (REVERSALS + len(traced) if traced else 0)),
            histories=np.zeros((2, history_rows, len(traced)), np.float32),
        )

    def collect(self, run: Run) -> None:
        self._reversals.append(np.asarray(self.tables.reversals)[: run.reversals].copy())
        run.reversals = 0

    def traces(self) -> dict[Slot, Trace]:
        reversals = np.concatenate(self._reversals)
        reversals = reversals[np.argsort(reversals["tracer"], kind="stable")]
        groups = np.split(reversals, np.searchsorted(reversals["tracer"], range(1, len(self._slots))))
        return {
            slot: Trace(
                turning_displacement_mm=np.nan_to_num(
                    1e3 * np.r_[0.0, own["displacement"], tracer.furthest, tracer.displacement]
                ),
                turning_force_kn=np.nan_to_num(np.r_[0.0, own["force"], tracer.furthest_force, tracer.force]),
                peak_force_kn=float(np.nan_to_num(tracer.peak_force)),
                work_knm=float(np.nan_to_num(tracer.work)),
            )
            for slot, tracer, own in zip(self._slots, self.tables.tracers, groups, strict=False)
        }

    def histories(self, rows: int) -> dict[Slot, tuple[Series, Series]]:
        displacement, force = np.nan_to_num(self.tables.histories[:, :rows], copy=False)
        return {slot: (displacement[:, index], force[:, index]) for index, slot in enumerate(self._slots)}
