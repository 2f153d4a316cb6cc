"""A mortar brace in a model, with the damage that its history does."""

from collections.abc import Iterator

import numpy as np

from calc.dynamics.laws import Bilinear
from calc.dynamics.trace import Trace
from calc.fatigue import miner_sum
from rules.engine import BraceBehaviour, Observations
from rules.engine.faults import Fault
from rules.mortar_brb import inputs as i
from rules.mortar_brb import quantities as q


class MortarBrace(BraceBehaviour):
    length = q.L
    laws = ("bilinear", "brb")
    core_length = i.Lp
    peak_demands = (q.seen_strain,)

    def law(self, hardening_ratio: float) -> Bilinear:
        return Bilinear(
            stiffness_kn_per_mm=self[q.K] / 1e3, yield_force_kn=self[q.Py] / 1e3, hardening_ratio=hardening_ratio
        )

    def displacement_mm(self, strain: float) -> float:
        return strain * self[i.Lp] + min(1, strain / self.yield_strain) * self[q.Py * q.fe]

    @property
    def yield_strain(self) -> float:
        return self[i.sigma_y / i.E]

    def observe(self, trace: Trace) -> Observations:
        force = trace.turning_force_kn
        strain = (trace.turning_displacement_mm - 1e3 * force * self[q.fe]) / self[i.Lp]
        return {
            q.seen_strain: float(np.abs(strain).max()),
            q.seen_damage: miner_sum(strain),
            q.seen_energy: float(np.maximum(0, trace.work_knm - force[-1] ** 2 / (2 * self[q.K]))),
        }

    def misfits(self, height_mm: float, angle_deg: float, diagonal_mm: float) -> Iterator[Fault]:
        yield from super().misfits(height_mm, angle_deg, diagonal_mm)
        if self.batch[i.frame.given]:
            yield from self.differing_bay(i.H, i.theta, height_mm, angle_deg)
