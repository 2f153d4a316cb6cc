"""The comparison of two jobs on the wire."""

from typing import Annotated, TypedDict

from api_spec.base import Request, Text
from rules.comparison.result_types import Differences
from rules.engine.result_types import VerdictWord


class ComparisonQuery(Request):
    earlier = Text("The id of the earlier job", required=True, data_key="with")


class ComparedJob(TypedDict):
    id: Annotated[str | None, "Null for a file that the command line computed without storing it"]
    type: str
    title: str | None
    labels: dict[str, str]
    verdict: VerdictWord


class ComparedJobs(TypedDict):
    earlier: ComparedJob
    later: ComparedJob


class Comparison(ComparedJobs, Differences):
    """What changed from the earlier job to the later one."""
