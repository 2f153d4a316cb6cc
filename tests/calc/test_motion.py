import numpy as np
import pytest

from calc.motion import Motion


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("offset", [0, 5])
def test_the_peak_velocity_is_measured_from_the_line_that_an_offset_adds(sign, offset):
    # The velocities are 0, 0.1, 0.2, 0.1 and 0 m/s, whose best line is level at 0.08.
    motion = Motion(sign * np.array([0.0, 2, 0, -2, 0]) + offset, 0.1)
    assert motion.pgv_cm_per_s == pytest.approx(12)


def test_a_scaled_motion_has_its_peak_scaled():
    assert Motion(np.array([1.0, -3]), 0.1).scaled(2).pga_m_per_s2 == 6
