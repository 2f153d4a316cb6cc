"""An RC beam as a storey spring, the columns taken as rigid."""

import math

from calc.dynamics.laws import PeakOriented
from rules.engine import Observations, SpringBehaviour
from rules.rc_beam import inputs as i
from rules.rc_beam import quantities as q


class Beam(SpringBehaviour):
    peak_demands = (q.seen_drift,)

    @property
    def span_mm(self) -> float:
        return self[i.L]

    def law(self, height_mm: float, yield_shear_kn: float | None = None) -> PeakOriented:
        shear = self[q.Qy] / 1e3 if yield_shear_kn is None else yield_shear_kn
        return PeakOriented(
            stiffness_kn_per_mm=shear / (self[q.Ry] * height_mm), yield_force_kn=shear, hardening_ratio=self[q.alpha_e]
        )

    def observe(self, peak_drift_rad: float, residual_drift_rad: float | None) -> Observations:
        within_method = peak_drift_rad <= q.LARGEST_DUCTILITY * self[q.Ry]
        seen = {q.seen_drift: peak_drift_rad if within_method else math.inf}
        return seen if residual_drift_rad is None else seen | {q.seen_residual: abs(residual_drift_rad)}
