"""What a comparison holds two cyclic tests to: the law and the loading."""

from api_spec.cyclic_tests import SERIES, CyclicTestRequest
from rules.comparison.values import ANY_CHANGE
from services.foundations.canonical import sha256
from services.job_types.conditions import Conditions, Finished, request_values, series_values


def conditions(job: Finished) -> Conditions:
    values = request_values(job, CyclicTestRequest)
    for path in (f"history.{name}" for name in SERIES):
        if path in values:
            values |= {each.path: each for each in series_values(path, values.pop(path).value)}
    if text := values.get("history.text"):
        values[text.path] = text._replace(value=f"sha256:{sha256(text.value.encode())}", direction=ANY_CHANGE)
    return Conditions(values)
