"""The reference frames, and the records that shake them."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from calc.motion import Motion
from tests.support.needs import shared_file

REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "frame.json").read_text(encoding="utf-8"))


@cache
def record(name):
    """One of the two-column records in cm/s²."""
    lines = shared_file("records", name).read_text(encoding="utf-8-sig").replace(",", " ").splitlines()
    times, samples = np.loadtxt([line for line in lines if line.strip() and not line.startswith("t")]).T
    return Motion(samples / 100, round(times[1] - times[0], 6))
