"""What a comparison holds two analyses to: the model, the limits and the motions."""

import json
from collections import Counter
from functools import cache

from api_spec.analyses import AnalysisRequest, AnalysisResult
from rules.comparison.values import Value
from services.files.record_summary import pack_motion
from services.foundations.canonical import sha256
from services.job_types.conditions import LOWER, Conditions, Finished, request_values


def conditions(job: Finished) -> Conditions:
    """A motion is known by its samples or its spectrum, so neither its place in the list nor its upload matters."""
    result: AnalysisResult = job.result
    values, seen = request_values(job, AnalysisRequest, leave_out=["motions", "keep_histories"]), Counter[str]()
    samples = cache(lambda record: sha256(pack_motion(job.record(record).motion())))
    for index, run in sorted(enumerate(result["runs"]), key=lambda each: -each[1]["scale"]):
        motion = run["motion"]
        source = samples(motion["record"]) if "record" in motion else json.dumps(motion["synthetic"], sort_keys=True)
        seen[source] += 1
        values[source, seen[source]] = Value(f"motions[{index}].scale", run["scale"], LOWER)
    model = job.request.get("frame") or job.request["shear_model"]
    return Conditions(values, model.get("mark"))
