"""The time step that a column of times gives."""

import re
from collections.abc import Callable

import numpy as np

from calc.equation import Array
from rules.engine.messages import Message
from services.files.records.source import TOO_FEW, refuse

_SECONDS = {
    r"ms|msec|millisec[a-z]*|ミリ秒": 1e-3,
    r"[uµμ]s(?:ec)?": 1e-6,
    r"min|minutes?|分": 60,
    r"h|hr|hours?": 3600,
}


def seconds_in(heading: str) -> float:
    """Gives the size of the unit that the heading of a column of times names. It is the second if none is named."""
    named = (size for name, size in _SECONDS.items() if re.search(rf"(?<![a-z])(?:{name})(?![a-z])", heading.lower()))
    return next(named, 1)


def step_between(times: Array, line_of: Callable[[int], int]) -> float:
    """Gives the uniform step. `line_of` gives the line of a row, for the refusal of an uneven one."""
    if len(times) < 2:
        refuse(TOO_FEW)
    dt_s = float(times[-1] - times[0]) / (len(times) - 1)
    # A step such as 1/128 s cannot be printed exactly, so such times may be off by their last digit.
    digit = next((10.0**-places for places in range(7) if np.abs(times - times.round(places)).max() < 1e-9), 0)
    rounded = 0 < digit < dt_s / 3 and abs(dt_s / digit - np.round(dt_s / digit)) > 0.05
    errors = np.abs(times - times[0] - dt_s * np.arange(len(times)))
    if not (dt_s > 0 and errors.max() <= max(dt_s / 100, digit * rounded)):
        steps = np.diff(times)
        line = line_of(int(np.abs(steps - np.median(steps)).argmax()) + 1)
        refuse(
            Message(
                "record.uneven_steps",
                "has uneven time steps: the first column must rise in equal steps, but the step changes at line {line}",
                line=line,
            )
        )
    return float(f"{dt_s:.12g}")


def step_of_record(times: Array, line_of: Callable[[int], int], titled: float | None) -> float:
    """Gives the step of a ground motion's times, which must agree with the one in its titles."""
    dt_s = step_between(times, line_of)
    if dt_s >= 1:
        refuse(
            Message(
                "record.first_column_not_time",
                "has a first column that rises by {step}, so it cannot be the time in seconds",
                step=f"{dt_s:g}",
            )
        )
    if titled is not None and abs(titled - dt_s) > 1e-3 * dt_s:
        refuse(
            Message(
                "record.titled_step_differs",
                "has a time step of {titled} s in its titles, but of {step} s in its first column",
                titled=f"{titled:g}",
                step=f"{dt_s:g}",
            )
        )
    return dt_s
