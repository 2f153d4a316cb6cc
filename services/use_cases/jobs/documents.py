"""Reads a job's submission, input and result, and checks each against its hash."""

import sqlalchemy as sa

from api_spec.statuses import Status
from rules.engine.json_types import Json
from rules.engine.messages import Message, sentences
from services.foundations.canonical import sha256
from services.foundations.errors import Conflict
from services.foundations.store import jobs
from services.foundations.store.jobs import Job
from services.foundations.store.tables import inputs, results
from services.foundations.wording import restored
from services.use_cases.audit.events import events_of
from services.use_cases.context import Service


def input_of(service: Service, job: Job) -> bytes:
    return _vouched_for(service, inputs, job, job.input_sha256)


def require_done(job: Job) -> None:
    if job.status != Status.DONE:
        no_result = Message("job_has_no_result", "The job has no result: its status is {status}.", status=job.status)
        raise Conflict(sentences([no_result, restored(job.error, job.failure or {})]) if job.error else no_result)


def result_of(service: Service, job: Job) -> bytes:
    require_done(job)
    return _vouched_for(service, results, job, job.result_sha256)


def _vouched_for(service: Service, table: sa.Table, job: Job, digest: str | None) -> bytes:
    with service.database.read() as connection:
        content = (jobs.document(connection, table, job.id) or "").encode()
    if sha256(content) != digest:
        raise Conflict(
            Message(
                "row_altered",
                "The job's row in {table} has been altered or removed. Verify the audit trail.",
                table=table.name,
            )
        )
    return content


def submission_of(service: Service, job: Job) -> Json:
    """Returns the details of the event that submitted the job."""
    details: Json = events_of(service, job.id)[0]["details"]
    return details
