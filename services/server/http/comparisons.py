"""The route that compares two jobs."""

import flask

from api_spec import comparisons as spec
from api_spec.typed import schema_of
from services.server.http.common import Routes, caller, json_response, needs, service
from services.use_cases.context import Permission
from services.use_cases.jobs.comparison import compare_jobs

routes = Routes("comparisons", __name__, url_prefix="/v1/jobs", description="What changed between two revisions")


@routes.route("/<job_id>/comparison")
@needs(Permission.READ)
@routes.arguments(spec.ComparisonQuery, location="query")
@routes.response(200, schema_of(spec.Comparison))
def get_comparison(query: dict[str, str], job_id: str) -> flask.Response:
    """Compare a job with an earlier job of the same project

    The answer is 409 if a job is not `done`, and 422 if the two types of job cannot be compared.
    """
    return json_response(compare_jobs(service(), caller(), job_id, query["earlier"]))
