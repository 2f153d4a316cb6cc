"""A trace sums up the displacement and force of one member, in a run or in a cyclic test."""

from dataclasses import dataclass

import numpy as np

from calc.equation import Array


@dataclass(frozen=True, kw_only=True)
class Trace:
    """A trace covers every step from rest. It describes the member alone, without any support in series."""

    turning_displacement_mm: Array  # the start, each reversal and the end; other points in between do no harm
    turning_force_kn: Array  # at those points
    peak_force_kn: float
    work_knm: float

    @property
    def peak_displacement_mm(self) -> float:
        return float(np.abs(self.turning_displacement_mm).max())

    @classmethod
    def of(cls, displacement_mm: Array, force_kn: Array) -> "Trace":
        u, force = (np.concatenate([[0.0], series]) for series in (displacement_mm, force_kn))
        return cls(
            turning_displacement_mm=u,
            turning_force_kn=force,
            peak_force_kn=float(np.abs(force).max()),
            work_knm=float(np.trapezoid(force, u)) / 1e3,
        )
