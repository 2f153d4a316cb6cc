"""`python -m calc.dynamics.warm_up` compiles the whole solver, so that no analysis or cyclic test waits for that."""

import sys

from calc.dynamics.kernels import cache

_COMPLETE = "complete"


def warm_up() -> bool:
    """Fill the cache, and tell whether that could be done. If it is full already, Numba is not even imported."""
    if _is_warm():
        return True
    folder = cache.writable_folder()
    if folder is None:
        return False
    with (folder / "lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)  # of servers that start together, only one compiles
        if not _is_warm():
            _call_every_entry_point()
            cache.write(_COMPLETE, b"")
    return _is_warm()


def _is_warm() -> bool:
    return cache.read(_COMPLETE) is not None


def _call_every_entry_point() -> None:
    import numpy as np

    from calc.dynamics.imposed_history import drive, drive_joint
    from calc.dynamics.laws import Bilinear
    from calc.dynamics.models import Beam, Clock, Column, Frame, FrameStorey, Joint, ShearModel, ShearStorey
    from calc.dynamics.run import shake
    from calc.dynamics.structure import assemble
    from calc.motion import Motion

    law = Bilinear(stiffness_kn_per_mm=1)
    joint = Joint(type="wedge", stiffness_knm_per_rad=1, strength_knm=1, outer_row_mm=1, bolt_length_mm=1)
    frame = Frame(
        bays_mm=[1],
        storeys=[
            FrameStorey(
                height_mm=1,
                mass_t=1,
                column=Column(area_mm2=1, second_moment_mm4=1, plastic_modulus_mm3=1, yield_strength_mpa=1),
                beam=Beam(second_moment_mm4=1, plastic_modulus_mm3=1, yield_strength_mpa=1),
                beam_joint=None,
                braces=(),
            )
        ],
        base="fixed",
        column_head_joint=None,
        damping_ratio=0,
        hardening_ratio=0.01,
        elastic_modulus_mpa=1,
        p_delta=False,
    )
    shear_model = ShearModel(storeys=[ShearStorey(height_mm=1, mass_t=1, spring=law)], damping_ratio=0, p_delta=False)
    for model in (frame, shear_model):
        shake(assemble(model), Motion(np.zeros(2), 0.01), Clock(0.01, 0))
    drive(law, np.zeros(1), None)
    drive_joint(joint, np.zeros(1))


if __name__ == "__main__" and not warm_up():
    sys.exit("The compiled solver cannot be saved. Set NUMBA_CACHE_DIR to a folder that can be written.")
