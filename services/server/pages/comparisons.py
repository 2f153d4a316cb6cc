"""The comparison of a job with an earlier one."""

import flask

from api_spec.comparisons import ComparisonQuery
from api_spec.statuses import Status
from services.job_types.comparison import can_compare
from services.job_types.registry import JOB_TYPES
from services.server.http.common import caller, needs, service
from services.server.http.jobs import find
from services.server.pages import shell
from services.use_cases.context import Permission
from services.use_cases.jobs.comparison import compare_jobs
from services.use_cases.jobs.find import list_jobs

pages = shell.blueprint("comparison")
_OFFERED = 30  # earlier jobs
_MOST_ROWS = 500  # of each list. The JSON has them all


@pages.get("/jobs/<job_id>/comparison")
@needs(Permission.READ)
def show_comparison(job_id: str) -> str:
    """Without `with`, it offers the jobs that came before."""
    job = find(job_id)
    if flask.request.args.get("with"):
        comparison = compare_jobs(service(), caller(), job.id, shell.query(ComparisonQuery())["earlier"])
        return shell.render("pages/comparison.html", job=job, comparison=comparison, most=_MOST_ROWS)
    before = list_jobs(service(), caller(), _OFFERED, job.id, project=job.project, status=Status.DONE).items
    offered = [each for each in before if can_compare(JOB_TYPES[each.type], JOB_TYPES[job.type])]
    return shell.render("pages/comparison_choice.html", job=job, offered=offered)
