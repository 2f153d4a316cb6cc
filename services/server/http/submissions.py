"""The routes that create jobs, one for each type."""

import threading
from contextlib import nullcontext
from typing import Any

import flask
import marshmallow as ma
import orjson
from werkzeug.exceptions import UnsupportedMediaType

from api_spec import jobs as spec
from api_spec.checks import UploadQuery
from api_spec.statuses import Status
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.messages import Message
from rules.engine.values import text_fault
from services.files.strict_json import read_json
from services.foundations.settings import MB
from services.foundations.store.jobs import Job
from services.job_types.base import JobType
from services.job_types.registry import JOB_TYPES
from services.server.http import named_files, uploads
from services.server.http.common import Routes, caller, json_response, needs, service
from services.server.http.jobs import job_json
from services.server.http.waiting import PREFER, after_waiting, preferred_wait_s
from services.use_cases.context import Permission
from services.use_cases.jobs.documents import result_of
from services.use_cases.jobs.submit import submit

routes = Routes("submit", __name__, description="Create a job")
# Parsing can take 15 times a body's size in memory, and is no quicker in several threads than in one.
_one_large_body = threading.Lock()
_UPLOAD_QUERY = tuple(UploadQuery().fields)
_IDEMPOTENCY_KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "Sending the same request again with this key gives the same job",
    "schema": {"type": "string"},
}


def _any_of(*schemas: type[ma.Schema]) -> Any:
    return {"anyOf": list(schemas)} if len(schemas) > 1 else schemas[0]


def _add_route(job_type: JobType) -> None:
    # A check may be a file with options in the query. A request that names files comes with them as parts.
    takes_files = job_type.takes_files and not job_type.takes_results
    with_files = named_files.BODIES if job_type.takes_results else uploads.BODIES if takes_files else {}
    ended = _any_of(*map(spec.job_with, job_type.results))
    bodies = {"application/json": {"schema": _any_of(*job_type.requests)}} | with_files

    @routes.route(job_type.route, methods=["POST"], endpoint=job_type.name)
    @needs(Permission.SUBMIT)
    @routes.doc(
        operationId=f"submit_{job_type.name}",
        summary=job_type.summary,
        requestBody={"required": True, "content": bodies},
        parameters=[PREFER, _IDEMPOTENCY_KEY] + ([{"in": "query", "schema": UploadQuery}] if takes_files else []),
    )
    @routes.response(202, spec.Job, description="The job is stored, and will run")
    @routes.alt_response(201, schema=ended, description="The job ended within the wait")
    def create() -> flask.Response:
        request = flask.request
        is_upload = request.mimetype in with_files
        if not (is_upload or request.is_json):
            raise UnsupportedMediaType(_wrong_media_type(request.mimetype or "absent", job_type))
        key = request.headers.get("Idempotency-Key")
        if key is not None and (fault := text_fault(key)):
            raise InvalidInput([Fault("Idempotency-Key", fault)])
        return _answer(_submit_files(job_type, key) if is_upload else _submit_json(job_type, key))


def _wrong_media_type(given: str, job_type: JobType) -> Message:
    if job_type.takes_results:
        return Message(
            "json_or_parts_expected",
            "Content-Type must be application/json or multipart/form-data, not {given}.",
            given=given,
        )
    if job_type.takes_files:
        return Message(
            "json_or_file_expected",
            "Content-Type must be application/json, or that of a schedule or a model such as text/csv, not {given}.",
            given=given,
        )
    return Message("json_expected", "Content-Type must be application/json, not {given}.", given=given)


def _refuse_query() -> None:
    misplaced = [name for name in flask.request.args if name in _UPLOAD_QUERY]
    message = Message("query_needs_file", "belongs in the query only when the body is a file")
    refuse_any(Fault(name, message) for name in misplaced)


def _submit_json(job_type: JobType, key: str | None) -> Job:
    _refuse_query()
    content = flask.request.get_data(cache=False)
    with _one_large_body if len(content) > MB else nullcontext():
        return submit(service(), caller(), job_type, read_json(content, service().settings), key)


def _submit_files(job_type: JobType, key: str | None) -> Job:
    if job_type.takes_results:
        _refuse_query()
    options, files = named_files.sent() if job_type.takes_results else uploads.sent()
    size = sum(len(file.content) for file in files.values())
    with _one_large_body if size > MB / 10 else nullcontext():  # a workbook is compressed
        return submit(service(), caller(), job_type, options, key, files)


def _answer(job: Job) -> flask.Response:
    job, wait = after_waiting(job), preferred_wait_s() is not None
    body = job_json(job)
    if wait and job.status == Status.DONE:
        body["result"] = orjson.Fragment(result_of(service(), job))
    response = json_response(body, 201 if wait and job.ended else 202)
    response.location = body["links"]["self"]
    return response


for each in JOB_TYPES.values():
    _add_route(each)
