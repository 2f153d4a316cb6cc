"""The cases of an assessment: those that its request holds, joined with those of its files."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from api_spec.assessments import FORCES
from api_spec.cyclic_tests import SERIES
from rules.assessment.demands import MemberLaw, Series
from rules.cyclic import NEEDS_TIME
from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results import (
    Case,
    ElementResults,
    Envelope,
    FileOptions,
    History,
    Results,
    Storey,
    StoreyResults,
    merge,
    read_results,
)
from services.files.results.limits import limit_counts
from services.foundations.settings import Settings
from services.job_types.assessment.members import in_natural_order
from services.job_types.workspace import Progress


class Piece(NamedTuple):
    """What one file, or the request itself, gives of one case."""

    file: str | None
    case: str
    series: Mapping[str, Sequence[str]]  # their names, by element
    storeys: Sequence[str]


class Imported(NamedTuple):
    results: Results
    pieces: list[Piece]


def import_results(request: Json, files: Mapping[str, bytes], settings: Settings, progress: Progress) -> Imported:
    entries, pieces = request.get("results", ()), list[Piece]()
    storeys = [Storey(**storey) for storey in request.get("storeys", ())]

    def noted(file: str | None, part: Results) -> Results:
        for case in part.cases.values():
            series = {name: list(element.series) for name, element in case.elements.items()}
            pieces.append(Piece(file, case.name, series, list(case.storeys)))
        return part

    def parts() -> Iterator[Results]:
        yield noted(None, Results({case["name"]: _case(case) for case in request.get("cases", ())}, source="cases"))
        for index, entry in enumerate(entries):
            progress(index / len(entries))
            options = FileOptions(**entry, path=f"results[{index}]")
            name = "/".join(filter(None, [options.file, options.inside]))
            yield noted(name, read_results(files[options.file], options, settings, storeys))

    results = merge(parts(), settings)
    limit_counts(settings, elements=len({name for piece in pieces for name in piece.storeys}))
    return Imported(results, pieces)


def _case(case: Json) -> Case:
    elements, storeys = case.get("elements", {}), case.get("storeys", {})
    return Case(
        case["name"],
        **{name: case[name] for name in ("dt_s", "duration_s", "free_vibration_s") if name in case},
        elements={name: _element(elements[name]) for name in in_natural_order(elements)},
        storeys={name: _storey(storeys[name]) for name in in_natural_order(storeys) if storeys[name]},
    )


def _element(given: Json) -> ElementResults:
    """An extreme that is not given is NaN."""
    element = ElementResults()
    for name in (*SERIES, *FORCES):
        if name in given:
            element.series[name] = History(np.array(given[name], float))
        elif given.keys() & {f"min_{name}", f"max_{name}"}:
            element.series[name] = Envelope(*(float(given.get(f"{end}_{name}", math.nan)) for end in ("min", "max")))
    return element


def _storey(given: Json) -> StoreyResults:
    if "drift_rad" in given:
        return StoreyResults(np.array(given["drift_rad"], float))
    return StoreyResults(None, **{name: abs(float(value)) for name, value in given.items()})


def series_of(element: ElementResults, name: str) -> Series | None:
    """Give a history, or the peak of an envelope."""
    match element.series.get(name):
        case History(values):
            return values
        case Envelope(least, most):
            return float(np.nanmax(np.abs([least, most])))
    return None


def misfits(case: Case, element_id: str, law: MemberLaw, kind: str, path: str) -> Iterator[Fault]:
    """Find why the member cannot take the element's results in this case. `path` is the place of the case."""
    series, names = case.elements[element_id].series, law.names
    for wanted, others in ((names.imposed, SERIES), (names.response, FORCES)):
        if wanted not in series and (wrong := [name for name in others if name in series]):
            message = Message(
                "assessment.wrong_quantity",
                "gives {given} for element {id} in case {case}, but a {kind} needs {wanted}",
                given=wrong[0],
                id=shown(element_id),
                case=shown(case.name),
                kind=kind,
                wanted=wanted,
            )
            yield Fault(path, message)
    if law.is_damper and case.dt_s is None and isinstance(series.get(names.imposed), History):
        yield Fault(f"{path}.dt_s", NEEDS_TIME.filled(kind=kind))


def without_time_step(request: Json) -> Iterator[Fault]:
    """A time that is stated cannot be compared with a history that has no time step."""
    for index, case in enumerate(request.get("cases", ())):
        given = [*case.get("elements", {}).values(), *case.get("storeys", {}).values()]
        has_history = any(isinstance(value, list) for each in given for value in each.values())
        times = [name for name in ("duration_s", "free_vibration_s") if name in case]
        if has_history and times and "dt_s" not in case:
            message = Message("assessment.time_step_needed", "is required with {field}", field=times[0])
            yield Fault(f"cases[{index}].dt_s", message)
