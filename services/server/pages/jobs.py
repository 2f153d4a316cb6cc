"""The list of jobs, a job and its members, and what can be done to a job."""

from typing import Any

import flask
from werkzeug.wrappers import Response

from api_spec import jobs as spec
from api_spec.members import VERDICTS
from api_spec.statuses import Status
from rules.engine.faults import InvalidInput
from rules.engine.messages import Message
from services.files.histories import runs_among
from services.foundations.errors import NotFound
from services.foundations.language import translator
from services.foundations.store.jobs import Job
from services.outputs.exports import offered
from services.outputs.reports.of_job import subject_of
from services.outputs.reports.sections import section_html
from services.server.http.common import caller, needs, service
from services.server.http.jobs import find
from services.server.pages import shell
from services.server.pages.rules import declared
from services.use_cases.access import reviews
from services.use_cases.access.keys import person
from services.use_cases.context import Permission
from services.use_cases.jobs import submit
from services.use_cases.jobs.find import list_jobs
from services.use_cases.jobs.kept_files import files_of, histories_of, uploads_of
from services.use_cases.jobs.members import numbered_members

pages = shell.blueprint("job")
_FEW_MEMBERS = 3  # their checks stand on the job's own page


@pages.get("/")
@needs(Permission.READ)
def show_jobs() -> str:
    query = shell.query(spec.JobQuery())
    choices = {"type": spec.JOB_TYPES, "status": spec.STATUSES, "verdict": VERDICTS, "review": spec.DECISIONS}
    page = list_jobs(service(), caller(), **query)
    return shell.render("pages/jobs.html", page=page, query=query, typed=flask.request.args, choices=choices)


@pages.get("/jobs/<job_id>")
@needs(Permission.READ)
def show_job(job_id: str) -> str:
    return _job_page(find(job_id))


def _job_page(job: Job, **review_form: Any) -> str:
    uploads = uploads_of(service(), job)
    if job.status != Status.DONE:
        return shell.render("pages/job_without_result.html", job=job, uploads=uploads)
    subject, query = subject_of(service(), caller(), job), shell.query(spec.MemberQuery())
    members, files = subject.presenter.members, files_of(service(), job)
    with_histories = runs_among(files)
    return shell.render(
        "pages/job.html",
        job=job,
        uploads=uploads,
        subject=subject,
        presenter=subject.presenter,
        runs=subject.presenter.run_names(translator(shell.language())),
        query=query,
        verdicts=VERDICTS,
        page=numbered_members(members, **query),
        in_full=len(members) <= _FEW_MEMBERS,
        declared=declared,
        exports=offered(subject.result, files),
        own_work=person(caller().name) == person(job.submitted_by),
        section=section_html(subject, shell.language()),
        with_histories=with_histories,
        quantities=list(histories_of(service(), job, with_histories[0]).columns) if with_histories else [],
        **{"comment": "", "faults": ()} | review_form,
    )


@pages.get("/jobs/<job_id>/members/<int:index>")
@needs(Permission.READ)
def show_member(job_id: str, index: int) -> str:
    job = find(job_id)
    presenter = subject_of(service(), caller(), job).presenter
    if index >= len(presenter.members):
        raise NotFound(Message("no_such_member", "The job has no such member."))
    return shell.render(
        "pages/member.html",
        job=job,
        result=presenter.result,
        presenter=presenter,
        runs=presenter.run_names(translator(shell.language())),
        index=index,
        member=presenter.members[index],
        declared=declared,
    )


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
