"""The routes under /v1/jobs."""

import io
from typing import Any

import flask

from api_spec import analyses
from api_spec import jobs as spec
from api_spec.checks import ModelRequest
from api_spec.formats import ENDINGS, EXPORTS
from api_spec.statuses import Status
from api_spec.typed import schema_of
from rules.engine.json_types import Json
from services.files.histories import as_csv
from services.foundations.store.jobs import Job
from services.job_types.registry import JOB_TYPES
from services.outputs.exports import export
from services.outputs.reports.of_job import subject_of
from services.outputs.reports.sheet import POLICY, render_sheet
from services.server.http.common import FILE, Routes, caller, json_response, needs, service
from services.server.http.sealed_sheet import sealed_sheet
from services.server.http.signing import with_signed_receipt
from services.server.http.waiting import PREFER, after_waiting
from services.use_cases.context import Permission
from services.use_cases.jobs import submit
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.find import get_job, list_jobs
from services.use_cases.jobs.kept_files import histories_of, upload_of
from services.use_cases.jobs.members import members_of

routes = Routes("jobs", __name__, url_prefix="/v1/jobs", description="Get the status, input and results of jobs")
_COLUMNS = [name for name in spec.Job().fields if name not in ("error_code", "errors", "receipt", "links")]
_INPUTS = [shape for each in JOB_TYPES.values() for shape in (*each.requests, *each.stored_requests)]


def job_json(job: Job) -> Json:
    own = f"{flask.request.script_root}/v1/jobs/{job.id}"
    parts = ["input", "evidence"]
    if job.status == Status.DONE:
        parts += ["result", "members", "report", "export", "reviews"]
        if JOB_TYPES[job.type].keeps_histories:
            parts += ["histories"]
    elif not job.ended:
        parts += ["cancel"]
    body = {name: getattr(job, name) for name in _COLUMNS} | {
        "error_code": job.failure.get("code") if job.failure else None,
        "errors": job.failure.get("errors", []) if job.failure else [],
        "receipt": job.receipt,
        "links": {"self": own} | {part: f"{own}/{part}" for part in parts},
    }
    return with_signed_receipt(body)


def find(job_id: str) -> Job:
    return get_job(service(), caller(), job_id)


@routes.route("")
@needs(Permission.READ)
@routes.doc(operationId="list_jobs")
@routes.arguments(spec.JobQuery, location="query")
@routes.response(200, spec.JobPage)
def get_jobs(query: dict[str, Any]) -> flask.Response:
    """List jobs, newest first"""
    page = list_jobs(service(), caller(), **query)
    return json_response({"items": [job_json(job) for job in page.items], "next": page.next})


@routes.route("/<job_id>")
@needs(Permission.READ)
@routes.doc(operationId="get_job", parameters=[PREFER])
@routes.response(200, spec.Job)
def get_one_job(job_id: str) -> flask.Response:
    """Get a job's status, verdict and receipt"""
    return json_response(job_json(after_waiting(find(job_id))))


@routes.route("/<job_id>/input")
@needs(Permission.READ)
@routes.response(200, {"anyOf": [*_INPUTS, ModelRequest]})
def get_input(job_id: str) -> flask.Response:
    """Get the submitted request, as the canonical JSON that was hashed"""
    return json_response(input_of(service(), find(job_id)))


@routes.route("/<job_id>/files/<path:role>")
@needs(Permission.READ)
@routes.response(200, FILE, content_type="application/octet-stream")
def get_file(job_id: str, role: str) -> flask.Response:
    """Get the `schedule` or the `model` as it was uploaded, or the `members` that were read from the model

    For a results file of an assessment, `role` is its relative path.
    """
    job = find(job_id)
    name, content = upload_of(service(), job, role)
    return flask.send_file(io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=name)


@routes.route("/<job_id>/result")
@needs(Permission.READ)
@routes.response(200, {"anyOf": [schema_of(each) for type_ in JOB_TYPES.values() for each in type_.results]})
def get_result(job_id: str) -> flask.Response:
    """Get the whole result, as the canonical JSON that was hashed

    If the job is not `done`, it has no result and the answer is 409.
    """
    return json_response(result_of(service(), find(job_id)))


@routes.route("/<job_id>/members")
@needs(Permission.READ)
@routes.arguments(spec.MemberQuery, location="query")
@routes.response(200, spec.MemberPage)
def list_members(query: dict[str, Any], job_id: str) -> flask.Response:
    """List the members' results, in the order submitted"""
    return json_response(members_of(service(), find(job_id), **query))


@routes.route("/<job_id>/report")
@needs(Permission.READ)
@routes.arguments(spec.ReportQuery, location="query")
@routes.response(200, {"type": "string"}, content_type="text/html")
def get_report(query: dict[str, Any], job_id: str) -> flask.Response:
    """Get the calculation sheet, as one HTML file

    With `evidence=true`, the answer is 409 if the audit trail is broken.
    """
    if query.get("evidence"):
        return sealed_sheet(job_id, query["lang"], query.get("mark"))
    sheet = render_sheet(subject_of(service(), caller(), find(job_id)), query["lang"], query.get("mark"))
    return flask.Response(sheet, mimetype="text/html", headers={"Content-Security-Policy": POLICY})


@routes.route("/<job_id>/export")
@needs(Permission.READ)
@routes.arguments(spec.ExportQuery, location="query")
@routes.doc(responses={200: {"description": "OK", "content": {t: {"schema": FILE} for t in EXPORTS.values()}}})
def get_export(query: dict[str, str], job_id: str) -> flask.Response:
    """Get the results as a spreadsheet, as a copy of the model, as BCF topics or as a JUnit report

    The formats `ifc` and `bcf` need a job that was made from an IFC model. Otherwise the answer is 409.
    """
    job, format = find(job_id), query["format"]
    content = export(subject_of(service(), caller(), job), format, service().settings)
    headers = {"Content-Disposition": f"attachment; filename=results-{job.id}.{ENDINGS[format]}"}
    return flask.Response(content, mimetype=EXPORTS[format], headers=headers)


@routes.route("/<job_id>/histories")
@needs(Permission.READ)
@routes.arguments(analyses.HistoryQuery, location="query")
@routes.response(200, analyses.History)
@routes.alt_response(200, schema={"type": "string"}, content_type="text/csv", success=True)
def get_history(query: dict[str, Any], job_id: str) -> flask.Response:
    """Get the time history of one quantity in one run, as JSON or CSV"""
    histories = histories_of(service(), find(job_id), query["run"])
    series = histories.series(query["quantity"])
    accepted = flask.request.accept_mimetypes.best_match(["application/json", "text/csv"]) or ""
    if query.pop("format", accepted.partition("/")[2]) == "csv":
        return flask.Response(as_csv(series), mimetype="text/csv")
    time_s = series.pop("time_s")
    return json_response(query | {"quantities": list(histories.columns), "time_s": time_s, "series": series})


@routes.route("/<job_id>/cancel", methods=["POST"])
@needs(Permission.SUBMIT)
@routes.response(200, spec.Job)
def cancel_job(job_id: str) -> flask.Response:
    """Cancel a job that has not ended"""
    return json_response(job_json(submit.cancel(service(), caller(), job_id)))
