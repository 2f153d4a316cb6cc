"""Fills Numba's cache. On an empty one, every process that starts an analysis meanwhile compiles the solver too."""

import numpy as np

from calc.dynamics.drive import drive
from calc.dynamics.laws import Bilinear
from calc.dynamics.models import Clock
from calc.dynamics.run import shake
from calc.dynamics.structure import assemble
from tests.support.frames import noise, plain_frame

if __name__ == "__main__":
    shake(assemble(plain_frame()), noise(1, 1), Clock(0.01, 0))
    drive(Bilinear(stiffness_kn_per_mm=1), np.zeros(1), None)
