import math
import subprocess
import sys
from dataclasses import replace

import pytest

from calc.dynamics.structure import Unstable, assemble
from tests.support.frames import plain_frame
from tests.support.needs import ROOT


def test_a_portal_without_a_beam_is_two_cantilevers():
    stiffness = 2 * 3 * 205e6 * 2e-3 / 4**3 - 100 * 9.80665 / 4
    periods = assemble(plain_frame(beam_mm4=1e-3, p_delta=True)).periods_s
    assert periods == pytest.approx([2 * math.pi * math.sqrt(100 / stiffness)])


@pytest.mark.parametrize(
    "changes", [{"mass_t": 1e6, "p_delta": True}, {"elastic_modulus_mpa": 1e308}, {"elastic_modulus_mpa": 1e-320}]
)
def test_a_frame_that_cannot_stand_or_be_computed_is_refused(changes):
    with pytest.raises(Unstable):
        assemble(plain_frame(2, **changes))


@pytest.mark.parametrize(("storeys", "bays"), [(1, 1), (2, 1), (3, 2), (4, 3), (7, 1), (10, 4), (30, 2), (60, 1)])
def test_pinned_beams_on_pinned_bases_are_a_mechanism_whatever_the_rounding(storeys, bays):
    frame = plain_frame(storeys, bays, base="pinned")
    pinned = [replace(storey, beam=replace(storey.beam, ends="pinned")) for storey in frame.storeys]
    with pytest.raises(Unstable):
        assemble(replace(frame, storeys=pinned))
    assert assemble(replace(frame, storeys=pinned, base="fixed")).first_mode_damping_ratio == pytest.approx(0.02)


def test_assembling_needs_no_numba():
    code = "import sys, calc.dynamics.structure; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
