"""A steel-tube brace in a model: a core that hardens as in its maker's tests, in series with elastic necks."""

from collections.abc import Iterator

import numpy as np

from calc.ductility import inelastic_travel
from calc.dynamics.laws import Brb
from calc.dynamics.trace import Trace
from calc.equation import Array
from calc.rainflow import rainflow
from calc.steel_brb import fatigue_life
from rules.engine import BraceBehaviour, Observations
from rules.engine.faults import Fault
from rules.materials import Es
from rules.steel_brb import inputs as i
from rules.steel_brb import quantities as q

# Of the yield force. The law's linear spring then takes at most half of the stiffness, however large ω is.
MOST_LINEAR_HARDENING = 1.5


class SteelBrace(BraceBehaviour):
    length = i.L0
    laws = ()
    core_length = i.Lp
    peak_demands = (q.seen_strain, q.seen_force)
    force_demands = (q.seen_force,)

    def law(self, hardening_ratio: float) -> Brb:
        omega = self[i.omega * i.Ry]
        linear_share = MOST_LINEAR_HARDENING / max(omega - 1, MOST_LINEAR_HARDENING)
        return Brb(
            stiffness_kn_per_mm=self[q.K] / 1e3,
            yield_force_kn=self[q.Py] / 1e3,
            core_length_mm=self[i.Lp],
            tension_overstrength=omega,
            compression_factor=self[i.beta],
            reference_strain=self[i.tested_strain],
            isotropic_share=max(Brb.isotropic_share, 1 - linear_share),
        )

    def displacement_mm(self, strain: float) -> float:
        force = min(strain * self[Es * q.A], self[q.Py])
        return strain * self[i.Lp] + force * self[q.neck_flexibility]

    def observe(self, trace: Trace) -> Observations:
        displacement, force = trace.turning_displacement_mm, 1e3 * trace.turning_force_kn
        strain = (displacement - force * self[q.neck_flexibility]) / self[i.Lp]
        seen = {
            q.seen_strain: float(np.abs(strain).max()),
            q.seen_force: trace.peak_force_kn,
            q.seen_ductility: inelastic_travel(displacement, force / self[q.K]) / self[q.Py / q.K],
        }
        return seen | {q.seen_damage: self._miner_sum(strain)} if self.batch[i.C.given] else seen

    def _miner_sum(self, strain: Array) -> float:
        ranges, counts = rainflow(strain)
        with np.errstate(over="ignore", divide="ignore"):  # the life at a tiny range has no bound
            return float((counts / fatigue_life(ranges, self[i.C], self[i.m])).sum())

    def misfits(self, height_mm: float, angle_deg: float, diagonal_mm: float) -> Iterator[Fault]:
        yield from super().misfits(height_mm, angle_deg, diagonal_mm)
        if self.batch[i.frame.given]:
            yield from self.differing_bay(i.H, i.theta, height_mm, angle_deg)
