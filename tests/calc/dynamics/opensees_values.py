"""Writes what OpenSeesPy gives for models that no reference case covers.

Run it as `python -m tests.calc.dynamics.opensees_values`, with the extra `benchmarks`.
"""

import json
from pathlib import Path

from calc.dynamics.models import Clock
from tests.support.frames import noise

STORED = Path(__file__).with_suffix(".json")
MOTION, CLOCK = noise(1, 14), Clock(0.002, 2)

BRB = {"law": "brb", "stiffness_kn_per_mm": 120, "yield_force_kn": 500, "core_length_mm": 2500}
SLIP = {"type": "slip", "stiffness_knm_per_rad": 2e5, "strength_knm": 300, "outer_row_mm": 400, "bolt_length_mm": 400}
SECTION = {"area_mm2": 2e4, "second_moment_mm4": 5e8, "plastic_modulus_mm3": 2.5e6, "yield_strength_mpa": 325}
FRAME_STOREY = {
    "height_mm": 3800,
    "mass_t": 100,
    "column": SECTION,
    "beam": SECTION,
    "beam_joint": SLIP | {"bracket_length_mm": 900, "bracket_second_moment_mm4": 8e8},
    "braces": [BRB | {"bay": 1, "direction": "chevron"}],
}
SHEAR_STOREY = {
    "height_mm": 3800,
    "mass_t": 100,
    "spring": {"law": "bilinear", "stiffness_kn_per_mm": 40, "yield_shear_kn": 600, "hardening_ratio": 0.05},
    "braces": [BRB | {"count": 2, "angle_deg": 40}],
}
FRAME = {"bays_mm": [7200, 5000], "base": SLIP, "column_head_joint": SLIP, "storeys": [FRAME_STOREY] * 3}
SHEAR_MODEL = {"storeys": [SHEAR_STOREY] * 4}
RAYLEIGH = {"damping_ratio": 0.05, "rayleigh": {"modes": [1, 3]}}
MODELS = {
    "joints and chevrons": FRAME,
    "joints and chevrons, Rayleigh": FRAME | RAYLEIGH,
    "shear model": SHEAR_MODEL,
    "shear model, Rayleigh": SHEAR_MODEL | RAYLEIGH,
    "shear model, Rayleigh but for its braces": SHEAR_MODEL | {"rayleigh": {"modes": [1, 2], "include_braces": False}},
    "bare shear model, Rayleigh": {"storeys": [SHEAR_STOREY | {"braces": [], "mass_t": 30}] * 4} | RAYLEIGH,
}

if __name__ == "__main__":
    from benchmarks import opensees

    values = {}
    for name, model in MODELS.items():
        solve = opensees.run if "bays_mm" in model else opensees.run_shear_model
        run = solve(model, MOTION, CLOCK.time_step_s, CLOCK.free_vibration_s)
        values[name] = {"first_period_s": run.first_period_s, "peak_drift_rad": run.peak_drift_rad.tolist()}
    STORED.write_text(json.dumps(values, indent=1) + "\n", encoding="utf-8")
