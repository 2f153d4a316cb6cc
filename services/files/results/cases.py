"""The results of another program, whatever file they came from. Elongation and tension are positive."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from calc.equation import Array
from rules.engine.messages import Message


class History(NamedTuple):
    """Finite values at even steps of its case's `dt_s`. It may be shorter than the others of its case."""

    values: Array


class Envelope(NamedTuple):
    """The signed extremes of a series."""

    least: float
    most: float


Series: TypeAlias = History | Envelope


@dataclass
class ElementResults:
    """An element's series by name: `displacement_mm`, `rotation_rad`, `drift_rad`, `force_kn` or `moment_knm`.

    One may be a history while another is an envelope.
    """

    series: dict[str, Series] = field(default_factory=dict)
    storey: str | None = None  # where a table gives it


@dataclass
class StoreyResults:
    """A storey's drift: either a history, or its peak as a positive number and perhaps its residual."""

    drift_rad: Array | None = None
    peak_drift_rad: float | None = None
    residual_drift_rad: float | None = None


@dataclass
class Case:
    """A load case. Elements are by id, and storeys by name from the ground up."""

    name: str
    dt_s: float | None = None  # None if there are only envelopes, or only histories of one sample
    start_s: float | None = None  # the time of the first sample, where a file gives it
    duration_s: float | None = None
    free_vibration_s: float | None = None
    elements: dict[str, ElementResults] = field(default_factory=dict)
    storeys: dict[str, StoreyResults] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)  # that gave any of it; empty for a case of the request


class Skipped(NamedTuple):
    """A case that a file holds and that was not read."""

    file: str
    case: str
    reason: Message  # a whole sentence that names the file and the case


@dataclass
class Results:
    """Cases by name, in the order in which they first appear."""

    cases: dict[str, Case] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    source: str = ""  # the file, or the place in the request, that a fault in merging names

    @property
    def samples(self) -> int:
        """The number of values in all the histories."""
        return sum(len(values) for case in self.cases.values() for values in histories_of(case))


def histories_of(case: Case) -> list[Array]:
    """The values of every history of a case."""
    series = [each for element in case.elements.values() for each in element.series.values()]
    drifts = [storey.drift_rad for storey in case.storeys.values() if storey.drift_rad is not None]
    return [each.values for each in series if isinstance(each, History)] + drifts
