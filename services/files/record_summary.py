"""A record in a few numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NotRequired, TypedDict

import numpy as np

from calc import spectrum
from calc.equation import Array
from calc.motion import Motion
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import Notice, notice

if TYPE_CHECKING:
    from services.files.records import Reading

ONE_SIGN = Message(
    "record.one_sign",
    "The values never change sign, but the acceleration of an earthquake always does. The file may hold a "
    "spectrum, or its baseline may be shifted.",
)

# Twenty to a decade, from 0.02 to 10 s.
PERIODS_S = [
    round(step * decade, 4)
    for decade in (0.01, 0.1, 1)
    for step in (1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10)
    if step * decade >= 0.02
]


class Peaks(TypedDict):
    """Holds what reading a record finds."""

    format: str
    component: str | None
    vertical: NotRequired[bool]  # release 0.1.0 did not store it
    points: int
    dt_s: float
    pga_m_per_s2: float
    pgv_cm_per_s: float
    declared_pgv_cm_per_s: float | None
    warnings: NotRequired[list[Notice]]


class RecordSummary(Peaks):
    """A record's peaks and name. Only a record that the service keeps has the other fields."""

    name: str | None
    id: NotRequired[str]
    project: NotRequired[str]
    sha256: NotRequired[str]
    uploaded_by: NotRequired[str]
    uploaded_at: NotRequired[str]
    receipt: NotRequired[Json]


class Spectrum(TypedDict):
    """A record's response spectrum, with one acceleration for each period."""

    damping_ratio: float
    periods_s: list[float]
    psa_m_per_s2: list[float]
    method: str


@dataclass(frozen=True)
class Record:
    """A ground-motion record, whose samples are fetched only when they are wanted."""

    summary: RecordSummary
    motion: Callable[[], Motion]


def keeps_its_sign(samples: Array) -> bool:
    """Says whether a series moves, but only on one side of zero."""
    return bool(samples.min() < 0) != bool(samples.max() > 0)


def peaks_of(reading: "Reading", declared_pgv_cm_per_s: float | None = None) -> Peaks:
    motion = reading.motion
    peaks: Peaks = {
        "format": reading.format,
        "component": reading.component,
        "vertical": reading.vertical,
        "points": motion.points,
        "dt_s": motion.dt_s,
        "pga_m_per_s2": motion.pga_m_per_s2,
        "pgv_cm_per_s": motion.pgv_cm_per_s,
        "declared_pgv_cm_per_s": declared_pgv_cm_per_s,
    }
    if keeps_its_sign(motion.acceleration_m_per_s2):
        peaks["warnings"] = [notice(ONE_SIGN)]
    return peaks


def spectrum_of(motion: Motion, periods_s: Sequence[float] | None = None) -> Spectrum:
    periods = list(periods_s or PERIODS_S)
    return {
        "damping_ratio": spectrum.DAMPING_RATIO,
        "periods_s": periods,
        "psa_m_per_s2": spectrum.spectrum(motion, periods).tolist(),
        "method": spectrum.method(motion),
    }


def pack_motion(motion: Motion) -> bytes:
    """Packs a motion as little-endian doubles: the time step in s, then the accelerations in m/s²."""
    return np.concatenate([[motion.dt_s], motion.acceleration_m_per_s2]).astype("<f8").tobytes()


def unpack_motion(content: bytes) -> Motion:
    numbers = np.frombuffer(content, "<f8").astype(float)
    return Motion(numbers[1:], float(numbers[0]))
