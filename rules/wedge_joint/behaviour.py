"""A wedge joint in a frame: a spring with the member's stiffness and strength."""

from collections.abc import Iterator

from calc.dynamics.models import Joint
from calc.dynamics.response import JointPeaks
from rules.engine import JointBehaviour, Observations
from rules.engine.faults import Fault
from rules.engine.messages import Message
from rules.wedge_joint import inputs as i
from rules.wedge_joint import quantities as q


class BoltedJoint(JointBehaviour):
    peak_demands = (q.seen_rotation,)

    def joint(self) -> Joint:
        return Joint(
            type="wedge" if self.batch[i.wedge] else "slip",
            stiffness_knm_per_rad=self[q.K] / 1e6,
            strength_knm=self[q.Mu] / 1e6,
            outer_row_mm=self[q.d1],
            bolt_length_mm=self[i.lb],
            bracket_length_mm=self[i.a] if self.batch[i.splice] else 0.0,
        )

    def observe(self, peaks: JointPeaks) -> Observations:
        return {q.seen_rotation: peaks.rotation_rad, q.seen_cumulative: peaks.cumulative_rotation_rad}

    def misfits(
        self, location: str, plastic_modulus_mm3: float, yield_strength_mpa: float, shortest_bay_mm: float
    ) -> Iterator[Fault]:
        if self.batch[i.location] != location:
            yield Fault(
                i.location.name,
                Message(
                    "misfit.location", "is {value}, but must be {wanted}", value=self.batch[i.location], wanted=location
                ),
            )
            return
        yield from self.differing(
            i.Zp, plastic_modulus_mm3, Message("misfit.plastic_modulus", "that beam's or column's plastic_modulus_mm3")
        )
        yield from self.differing(
            i.F, yield_strength_mpa, Message("misfit.yield_strength", "that beam's or column's yield_strength_mpa")
        )
        if self.batch[i.splice] and self[i.L] > shortest_bay_mm:
            yield Fault(
                i.L.name,
                Message(
                    "misfit.longer_than_bay",
                    "is {value}, longer than the shortest of bays_mm, {length}",
                    value=f"{self[i.L]:.6g}",
                    length=f"{shortest_bay_mm:.6g}",
                ),
            )
