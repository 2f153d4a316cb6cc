"""A rubber damper in a model."""

from calc.dynamics import laws
from calc.dynamics.trace import Trace
from rules.engine import BraceBehaviour, Observations
from rules.rubber_damper import inputs as i


class RubberDamper(BraceBehaviour):
    is_damper = True
    peak_demands = (i.seen_displacement,)

    def law(self, hardening_ratio: float) -> laws.RubberDamper:
        return laws.RubberDamper(
            shear_area_mm2=self[i.A],
            thickness_mm=self[i.d],
            temperature_c=self[i.theta],
            reference_strain=self[i.gamma_ref],
            hysteretic=laws.MenegottoPinto(
                initial_modulus_mpa=self[i.Gs1],
                post_yield_modulus_mpa=self[i.Gs2],
                yield_strain=self[i.gamma_y],
                transition_exponent=self[i.R],
            ),
            viscoelastic=laws.Viscoelastic(
                modulus_mpa=self[i.Gd], fractional_coefficient=self[i.b], fractional_order=self[i.beta]
            ),
            viscous=laws.Dashpot(unit_rate_stress_mpa=self[i.C], rate_exponent=self[i.alpha]),
        )

    def displacement_mm(self, strain: float) -> float:
        return strain * self[i.d]

    def observe(self, trace: Trace) -> Observations:
        return {i.seen_displacement: trace.peak_displacement_mm}
