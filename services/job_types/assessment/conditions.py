"""What a comparison holds two assessments to: the limits, and the results that were given."""

import json
from collections.abc import Iterator

from api_spec.assessments import AssessmentRequest, AssessmentResult
from rules.comparison.values import Direction, Value
from rules.engine.json_types import Json
from services.job_types.conditions import LOWER, Conditions, Finished, request_values, series_values

_KEPT = Direction(None)
_KEPT_ALIKE = Direction("either")
_TIMES = {"dt_s": _KEPT_ALIKE, "duration_s": LOWER, "free_vibration_s": Direction("higher", when_added=True)}


def conditions(job: Finished) -> Conditions:
    """Cases, elements and storeys are known by their names, and files by their content."""
    values = request_values(job, AssessmentRequest, leave_out=["cases", "results", "elements", "storeys"])
    values |= {each.path: each for each in _named(job.request, job.result)}
    digests = {each["file"]: each["sha256"] for each in job.result["files"]}
    for index, entry in enumerate(job.request.get("results", ())):
        reading = json.dumps(entry | {"file": digests[entry["file"]]}, sort_keys=True)
        values[reading] = Value(f"results[{index}]", entry["file"], _KEPT)
    return Conditions(values)


def _named(request: Json, result: AssessmentResult) -> Iterator[Value]:
    for element in result["elements"]:
        yield Value(f"elements[{element['id']}].member", element["member"], _KEPT_ALIKE)
    for storey in request.get("storeys", ()):
        yield Value(f"storeys[{storey['name']}].height_mm", storey.get("height_mm"), Direction("higher"))
    for assessed in result["cases"]:
        path = f"cases[{assessed['name']}]"
        yield Value(path, assessed["name"], _KEPT)
        for name in ("peak_drift_rad", "residual_drift_rad"):
            for storey, drift in assessed[name].items():
                yield Value(f"{path}.storeys[{storey}].{name}", drift, LOWER)
    for case in request.get("cases", ()):
        path = f"cases[{case['name']}]"
        yield from (Value(f"{path}.{name}", case[name], easier) for name, easier in _TIMES.items() if name in case)
        for element, series in case.get("elements", {}).items():
            for name, given in series.items():
                yield from series_values(f"{path}.elements[{element}].{name}", given)
