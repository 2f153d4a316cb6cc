"""Small frames and records of our own."""

import numpy as np

DT_S = 0.01
_TIME_S = np.arange(1, 301) * DT_S
SAMPLES = np.round(np.sin(2 * np.pi * _TIME_S / 0.5) * np.sin(np.pi * _TIME_S / 3) ** 2, 6)  # m/s²
RECORD = "".join(f"{sample:.6f}\n" for sample in SAMPLES).encode()
READING = {"unit": "m/s2", "dt_s": DT_S}

BEAM = {"second_moment_mm4": 4e8, "plastic_modulus_mm3": 2e6, "yield_strength_mpa": 300}
JOINT = {
    "type": "wedge",
    "stiffness_knm_per_rad": 200_000,
    "strength_knm": 400,
    "outer_row_mm": 400,
    "bolt_length_mm": 600,
}


def frame(storeys=2, bays=1, **fields):
    storey = {"height_mm": 3500, "mass_t": 30, "column": BEAM | {"area_mm2": 20_000}, "beam": BEAM}
    return {"mark": "F1", "bays_mm": [6000] * bays, "storeys": [storey] * storeys, "base": JOINT} | fields


def upload(http, content=RECORD, **query):
    response = http.post("/v1/records", params=query or READING, data=content)
    assert response.status_code == 201, response.text
    return response.json()


def analysis(record, *scalings, **fields):
    return {"frame": frame(), "motions": [{"record": record, **scaling} for scaling in scalings or [{}]]} | fields


def long_analysis(record, motions=200):
    """A wide, braced frame in short steps: slow to compute, with little to store."""
    wide = frame(3, 20)
    wide["storeys"] = [storey | {"braces": [{"bay": 1, "stiffness_kn_per_mm": 10}]} for storey in wide["storeys"]]
    return analysis(record, *[{"scale": 30}] * motions, frame=wide, time_step_s=0.0002, free_vibration_s=10)
