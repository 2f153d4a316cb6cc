"""One member is taken through an imposed history by the kernels that shake buildings. This imports Numba."""

from collections.abc import Callable

import numpy as np

from calc.dynamics.kernels.force_laws.row import LawRow, empty_stacks, with_room
from calc.dynamics.kernels.imposed_steps import drive_law, drive_spring
from calc.dynamics.kernels.tables import Spring, table
from calc.dynamics.law_parameters import joint_parameters, law_parameters
from calc.dynamics.laws import Bilinear, Brb, Law, PeakOriented, RubberDamper
from calc.dynamics.models import Joint
from calc.dynamics.response import JointPeaks
from calc.equation import Array

CHUNK = 200_000  # steps between two reports of progress


def depends_on_rate(law: Law) -> bool:
    match law:
        case Bilinear() | Brb():
            return law.damping_kn_s_per_mm > 0
        case PeakOriented():
            return False
        case RubberDamper():
            fractional = law.viscoelastic.modulus_mpa > 0 and law.viscoelastic.fractional_coefficient > 0
            return fractional or law.viscous.unit_rate_stress_mpa > 0
    return law.viscous is not None or (law.filler is not None and law.filler.fractional_coefficient > 0)


def drive(
    law: Law, displacement_mm: Array, dt_s: float | None, progress: Callable[[float], object] = lambda fraction: None
) -> Array:
    """Return the force in kN at each sample, from rest one step before the first. `progress` may raise, to cancel."""
    if dt_s is None and depends_on_rate(law):
        raise ValueError("dt_s is needed, because the law depends on rate")
    deformations, time_step = np.asarray(displacement_mm, float) / 1e3, 1.0 if dt_s is None else float(dt_s)
    laws, stacks, forces = table(LawRow, [law_parameters(law)]), empty_stacks(1), np.zeros(len(deformations))
    done = 0
    while done < len(forces):
        done += drive_law(laws, stacks[0], deformations[done : done + CHUNK], time_step, forces[done:])
        stacks = with_room(laws, stacks)
        progress(done / len(forces))
    return forces


def drive_joint(
    joint: Joint, rotation_rad: Array, progress: Callable[[float], object] = lambda fraction: None
) -> tuple[Array, JointPeaks]:
    """Return a joint's moment in kN·m at each sample, starting from rest, and its peaks."""
    rotations, springs = np.array(rotation_rad, float), table(Spring, [joint_parameters(joint)])
    moments = np.zeros(len(rotations))
    for start in range(0, len(moments), CHUNK):
        drive_spring(springs, rotations[start : start + CHUNK], moments[start:])
        progress(min(1.0, (start + CHUNK) / len(moments)))
    return moments, JointPeaks.of(joint, springs[0].peak_rotation, springs[0].cumulative_rotation)
