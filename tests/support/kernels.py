"""Fills Numba's cache. On an empty one, every process that starts an analysis meanwhile compiles the solver too."""

import numpy as np

from calc.dynamics.imposed_history import drive, drive_joint
from calc.dynamics.laws import Bilinear
from calc.dynamics.models import Clock, Joint
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import noise, plain_frame

if __name__ == "__main__":
    shake(assemble(plain_frame()), noise(1, 1), Clock(0.01, 0))
    drive(Bilinear(stiffness_kn_per_mm=1), np.zeros(1), None)
    drive_joint(
        Joint(type="wedge", stiffness_knm_per_rad=1, strength_knm=1, outer_row_mm=1, bolt_length_mm=1), np.zeros(1)
    )
