"""The time step of a history."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from api_spec.result_files import TIME_STEP
from calc.equation import Array
from rules.engine.messages import Message
from services.files.results.merging import SAME_STEP
from services.files.results.options import FileOptions
from services.files.results.sheets import refusal


class Timing(NamedTuple):
    dt_s: float | None = None
    start_s: float | None = None


def timing_of(times: Array, place_of: Callable[[int], str], options: FileOptions) -> Timing:
    """Gives the step of even times, and refuses others at the first sample that is out of step."""
    if len(times) < 2:
        return Timing(options.dt_s)
    steps = np.diff(times)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    dt_s = float(times[-1] - times[0]) / len(steps)
    # Times are rounded, by OpenSees to six digits. The slack stays too small to hide a missing row.
    slack = np.minimum(0.05 * usual + 1e-5 * np.abs(times[1:]), 0.45 * usual)
    uneven = (steps <= 0) | (np.abs(steps - usual) > slack)
    if not uneven.any():
        uneven = np.abs(times[1:] - times[0] - dt_s * np.arange(1, len(times))) > 2 * slack
    if uneven.any():
        index = int(uneven.argmax()) + 1
        message = Message(
            "results.uneven_times",
            "has the time {time:g} s after {before:g} s, but times must rise in even steps (most are {step:g} s)",
            time=float(times[index]),
            before=float(times[index - 1]),
            step=usual,
        )
        raise refusal(place_of(index), message)
    if fault := TIME_STEP.fault(dt_s := float(f"{dt_s:.6g}")):
        raise refusal(place_of(1), Message("results.odd_step", "has a time step in seconds that {fault}", fault=fault))
    if options.dt_s and not math.isclose(dt_s, options.dt_s, rel_tol=SAME_STEP):
        options.refuse_contradiction("dt_s", dt_s)
    return Timing(dt_s, float(times[0]))


def require_beginning(timing: Timing, place: str) -> None:
    """Refuses what may be the second half of a history, whose fatigue would be counted apart from the first."""
    if timing.start_s and timing.dt_s and timing.start_s > 1.5 * timing.dt_s:
        message = Message(
            "results.late_start",
            "starts at {time:g} s, so the beginning of the history is missing",
            time=timing.start_s,
        )
        raise refusal(place, message)


def given_timing(options: FileOptions) -> Timing:
    """Gives the timing of a history that has no time column."""
    if options.dt_s is None:
        raise refusal(
            options.place("dt_s"), Message("results.no_time", "is required, since the file has no time column")
        )
    return Timing(options.dt_s)
