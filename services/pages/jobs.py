"""The list of jobs, a job and its members, and what can be done to a job."""

from typing import Any

import flask
import orjson
from werkzeug.wrappers import Response

from api_spec import jobs as spec
from api_spec.members import VERDICTS
from api_spec.words import Status
from rules.engine.results import Json
from rules.engine.values import InvalidInput
from services.access import reviews
from services.access.keys import person
from services.context import Permission
from services.errors import NotFound
from services.exports import offered
from services.http.common import caller, needs, service
from services.http.jobs import find
from services.jobs import read, submit
from services.pages import shell
from services.pages.rules import declared
from services.reports.of_job import subject_of
from services.reports.sections import section_html
from services.store.jobs import Job

pages = shell.blueprint("job")
_FEW_MEMBERS = 3  # their checks stand on the job's own page


@pages.get("/")
@needs(Permission.READ)
def list_jobs() -> str:
    query = shell.query(spec.JobQuery())
    choices = {"type": spec.JOB_TYPES, "status": spec.STATUSES, "verdict": VERDICTS}
    page = read.list_jobs(service(), caller(), **query)
    return shell.render("pages/jobs.html", page=page, query=query, choices=choices)


@pages.get("/jobs/<job_id>")
@needs(Permission.READ)
def show_job(job_id: str) -> str:
    return _job_page(find(job_id))


def _job_page(job: Job, **review_form: Any) -> str:
    uploads = read.uploads_of(service(), job)
    if job.status != Status.DONE:
        return shell.render("pages/job_without_result.html", job=job, uploads=uploads)
    subject, query = subject_of(service(), caller(), job), shell.query(spec.MemberQuery())
    members = subject.result["members"]
    return shell.render(
        "pages/job.html",
        job=job,
        uploads=uploads,
        subject=subject,
        query=query,
        verdicts=VERDICTS,
        page=read.numbered_members(members, **query),
        in_full=len(members) <= _FEW_MEMBERS,
        declared=declared,
        exports=offered(subject.result, read.files_of(service(), job)),
        own_work=person(caller().name) == person(job.submitted_by),
        section=section_html(subject, shell.language()),
        quantities=list(read.histories_of(service(), job, 0).columns) if "runs" in subject.result else [],
        **{"comment": "", "faults": ()} | review_form,
    )


@pages.get("/jobs/<job_id>/members/<int:index>")
@needs(Permission.READ)
def show_member(job_id: str, index: int) -> str:
    job = find(job_id)
    result: Json = orjson.loads(read.result_of(service(), job))
    if index >= len(result["members"]):
        raise NotFound("The job has no such member.")
    member = result["members"][index]
    return shell.render("pages/member.html", job=job, result=result, index=index, member=member, declared=declared)


@pages.post("/jobs/<job_id>/cancel")
@needs(Permission.SUBMIT)
def cancel_job(job_id: str) -> Response:
    return shell.see(".show_job", job_id=submit.cancel(service(), caller(), job_id).id)


@pages.post("/jobs/<job_id>/reviews")
@needs(Permission.REVIEW)
def review_job(job_id: str) -> Response | tuple[str, int]:
    form = flask.request.form
    body = {name: form[name].replace("\r\n", "\n") for name in ("decision", "comment", "result_sha256") if name in form}
    try:
        reviews.review(service(), caller(), job_id, body)
    except InvalidInput as error:
        return _job_page(find(job_id), comment=body.get("comment", ""), faults=error.faults), 422
    return shell.see(".show_job", job_id=job_id, _anchor="reviews")
