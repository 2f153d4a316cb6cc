"""A viscous brace in a model. Its elastic ends and connections are the support in series."""

from calc.dynamics import laws
from calc.dynamics.trace import Trace
from calc.fatigue import miner_sum
from rules.engine import BraceBehaviour, Observations
from rules.viscous_brb import inputs as i


class ViscousBrace(BraceBehaviour):
    length = i.Lp
    is_damper = True
    peak_demands = (i.seen_displacement,)

    def law(self, hardening_ratio: float) -> laws.ViscousBrace:
        return laws.ViscousBrace(
            width_mm=self[i.B],
            thickness_mm=self[i.t],
            plastic_length_mm=self[i.Lp],
            hysteretic=laws.MenegottoPinto(
                initial_modulus_mpa=self[i.E],
                post_yield_modulus_mpa=self[i.Ea],
                yield_strain=self[i.sigma_y / i.E],
                transition_exponent=self[i.R],
            ),
            viscous=self._maxwell() if self.batch[i.viscous.given] else None,
            filler=self._filler() if self.batch[i.filler.given] else None,
        )

    def _maxwell(self) -> laws.Maxwell:
        return laws.Maxwell(unit_rate_stress_mpa=self[i.Cd], rate_exponent=self[i.alpha], series_modulus_mpa=self[i.Eb])

    def _filler(self) -> laws.Filler:
        return laws.Filler(
            face_thickness_mm=self[i.tf],
            edge_thickness_mm=self[i.te],
            modulus_mpa=self[i.G1],
            softening_mpa=self[i.Gl],
            fractional_coefficient=self[i.b],
            fractional_order=self[i.beta],
        )

    def displacement_mm(self, strain: float) -> float:
        return strain * self[i.Lp]

    def observe(self, trace: Trace) -> Observations:
        damage = miner_sum(trace.turning_displacement_mm / self[i.Lp])
        return {i.seen_displacement: trace.peak_displacement_mm, i.seen_damage: damage}
