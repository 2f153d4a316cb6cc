"""A ground motion is a series of accelerations at a constant time step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.equation import Array

GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True, eq=False)
class Motion:
    acceleration_m_per_s2: Array
    dt_s: float

    @property
    def points(self) -> int:
        return len(self.acceleration_m_per_s2)

    @cached_property
    def pga_m_per_s2(self) -> float:
        return float(np.abs(self.acceleration_m_per_s2).max())

    @cached_property
    def pgv_cm_per_s(self) -> float:
        """The velocity is integrated from rest by the trapezoid rule, less the least-squares line of an offset."""
        samples = self.acceleration_m_per_s2
        velocity = np.concatenate([[0.0], np.cumsum(samples[1:] + samples[:-1])]) * self.dt_s / 2
        time = np.arange(self.points) - (self.points - 1) / 2
        line = velocity.mean() + time * (time * velocity).sum() / max((time * time).sum(), 1e-300)
        return float(100 * np.abs(velocity - line).max())

    def scaled(self, factor: float) -> "Motion":
        return Motion(self.acceleration_m_per_s2 * factor, self.dt_s)
