"""The conditions under which a job judged its members: the inputs that belong to none of them."""

from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

import marshmallow as ma
import numpy as np

from api_spec.directions import directions_in
from rules.comparison.values import Direction, Value, Values, values_of, without_indices
from rules.engine.json_types import Json
from services.files.record_summary import Record

LOWER = Direction("lower")
# These are compared by themselves, or cannot change a verdict.
_ELSEWHERE = ("members", "member", "waivers", "project", "title", "labels", "hints", "schedule_notes")
_FILES = ("model", "schedule")  # their members are compared


class Finished(NamedTuple):
    """A job with its result. Its request holds the members that were read from its model, if it has one."""

    type: str
    request: Json
    result: Any
    record: Callable[[str], Record]
    id: str | None = None


class Conditions(NamedTuple):
    values: Values
    mark: str | None = None  # of the building


def request_values(job: Finished, schema: type[ma.Schema], leave_out: Collection[str] = ()) -> Values:
    """The request's fields and their defaults, each with the direction that the schema declares."""
    skipped = {*_ELSEWHERE, *_FILES, *leave_out}
    stated = {name: value for name, value in job.request.items() if name not in skipped}
    defaults = {
        path: value
        for path, value in job.result.get("defaults", {}).items()
        if without_indices(path).partition(".")[0] not in skipped
    }
    return values_of(stated, defaults, cache(lambda path: directions_in(schema).get(without_indices(path))))


def plain_conditions(job: Finished) -> Conditions:
    """For a type whose request has no limit and no demand outside its members."""
    return Conditions(request_values(job, ma.Schema))


def series_values(path: str, given: float | list[float]) -> Iterator[Value]:
    """An extreme counts without its sign.

    A history is too long to show, so it is compared by its extremes and by the distance that it travels.
    """
    if not isinstance(given, list):
        yield Value(path, abs(given), LOWER)
        return
    samples = np.array(given, float)
    yield Value(f"{path}.max", float(samples.max()), LOWER)
    yield Value(f"{path}.min", float(samples.min()), Direction("higher"))
    yield Value(f"{path}.travel", float(np.abs(np.diff(samples)).sum()), LOWER)
