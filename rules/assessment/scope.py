"""The values that the rules in `doubts` examine, and their checks for the job, a member or an element."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from calc.equation import Array
from rules.assessment import KIND, doubts
from rules.assessment.demands import Times
from rules.building.listings import listings
from rules.engine import Listed, Rule
from rules.engine.cases import Case, check_cases
from rules.engine.result_types import Check
from rules.registry import in_use
from rules.waivers import Waivers

_SAME_PEAK = 0.999  # so that steady cycles peak in the first of them


class Entry(NamedTuple):
    """What one rule examines at one place, which a reason names."""

    rule: type[Rule]
    place: str
    values: dict[Listed, float]
    elements: Collection[str] = ()  # that it concerns


def of_histories(
    histories: Sequence[Array], most_samples: int, times: Times, duration_s: float | None
) -> dict[Listed, float]:
    """Give the worst values of one element's or storey's histories in a case. What is not stated is NaN."""
    samples = min(map(len, histories))
    return {
        doubts.samples: samples,
        doubts.most_samples: most_samples,
        doubts.length: samples * (times.dt_s or math.nan),
        doubts.duration: duration_s or math.nan,
        doubts.free_vibration: times.free_vibration_s or math.nan,
        doubts.before_peak: max(map(_share_before_peak, histories)),
    }


def _share_before_peak(history: Array) -> float:
    size = np.abs(history)
    return int((size >= _SAME_PEAK * size.max()).argmax()) / len(size)


def checks_of(entries: Iterable[Entry], waivers: Waivers, mark: str | None = None) -> list[Check]:
    """Only the rules that do not pass are listed."""
    kind = in_use(KIND)
    listed = listings((term, entry.place, value) for entry in entries for term, value in entry.values.items())
    return check_cases(kind, {}, [Case({}, {})], waivers.reasons(kind, [mark]), listed)["checks"]


def checks_of_member(entries: Iterable[Entry], waivers: Waivers, mark: str) -> list[Check]:
    """A member must not show a pass while its own results are in doubt. A waiver for all is listed with the job."""
    for_all = waived_for(waivers, None)
    return checks_of((entry for entry in entries if entry.rule.id not in for_all), waivers, mark)


def waived_for(waivers: Waivers, mark: str | None) -> Collection[str]:
    return waivers.of_mark(in_use(KIND), mark).keys()
