"""A record in a few numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from calc import spectrum
from calc.motion import Motion
from rules.engine.json_types import Json

if TYPE_CHECKING:
    from services.files.records import Reading

# Twenty to a decade, from 0.02 to 10 s.
PERIODS_S = [
    round(step * decade, 4)
    for decade in (0.01, 0.1, 1)
    for step in (1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10)
    if step * decade >= 0.02
]


@dataclass(frozen=True)
class Record:
    """Its samples are fetched only when they are wanted."""

    summary: Json
    motion: Callable[[], Motion]


def peaks_of(reading: "Reading", declared_pgv_cm_per_s: float | None = None) -> Json:
    motion = reading.motion
    return {
        "format": reading.format,
        "component": reading.component,
        "vertical": reading.vertical,
        "points": motion.points,
        "dt_s": motion.dt_s,
        "pga_m_per_s2": motion.pga_m_per_s2,
        "pgv_cm_per_s": motion.pgv_cm_per_s,
        "declared_pgv_cm_per_s": declared_pgv_cm_per_s,
    }


def spectrum_of(motion: Motion, periods_s: Sequence[float] | None = None) -> Json:
    periods = list(periods_s or PERIODS_S)
    return {
        "damping_ratio": spectrum.DAMPING_RATIO,
        "periods_s": periods,
        "psa_m_per_s2": spectrum.spectrum(motion, periods).tolist(),
        "method": spectrum.method(motion),
    }


def pack_motion(motion: Motion) -> bytes:
    """Little-endian doubles: the time step in s, then the accelerations in m/s²."""
    return np.concatenate([[motion.dt_s], motion.acceleration_m_per_s2]).astype("<f8").tobytes()


def unpack_motion(content: bytes) -> Motion:
    numbers = np.frombuffer(content, "<f8").astype(float)
    return Motion(numbers[1:], float(numbers[0]))
