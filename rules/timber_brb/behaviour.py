"""A timber brace in a model: a yielding core, in series with elastic necks."""

import numpy as np

from calc.dynamics.laws import Bilinear
from calc.dynamics.trace import Trace
from calc.fatigue import miner_sum
from rules.engine import BraceBehaviour, Observations
from rules.materials import Es
from rules.timber_brb import inputs as i
from rules.timber_brb import quantities as q

plastic_length = i.L0 - 2 * q.Le
neck_flexibility = 2 * q.Le / (Es * q.Nn / i.sigma_y)
stiffness = 1 / (plastic_length / (Es * i.Bc * i.tc) + neck_flexibility)


class TimberBrace(BraceBehaviour):
    length = i.L0
    laws = ("bilinear", "brb")
    core_length = plastic_length
    peak_demands = (q.seen_strain, q.seen_force)
    force_demands = (q.seen_force,)

    def law(self, hardening_ratio: float) -> Bilinear:
        return Bilinear(
            stiffness_kn_per_mm=self[stiffness] / 1e3, yield_force_kn=self[q.Ny] / 1e3, hardening_ratio=hardening_ratio
        )

    def overstrength_defaults(self, compression_factor: float) -> dict[str, float]:
        return {"tension_overstrength": max(1.0, self[i.alpha] / compression_factor)}

    def displacement_mm(self, strain: float) -> float:
        force = min(strain * self[Es * i.Bc * i.tc], self[q.Ny])
        return strain * self[plastic_length] + force * self[neck_flexibility]

    def observe(self, trace: Trace) -> Observations:
        stretch = trace.turning_displacement_mm - 1e3 * trace.turning_force_kn * self[neck_flexibility]
        strain = stretch / self[plastic_length]
        return {
            q.seen_strain: float(np.abs(strain).max()),
            q.seen_force: trace.peak_force_kn,
            q.seen_damage: miner_sum(strain),
        }
