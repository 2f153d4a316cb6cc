"""Accepts a job, and cancels one."""

import time
import uuid
from dataclasses import replace
from functools import partial
from typing import Any

from api_spec.statuses import Status
from rules.engine.messages import Message
from rules.engine.quoting import printable
from rules.engine.values import LONGEST_NAME, text_fault
from services.files.uploads import MODEL, Uploads
from services.foundations.canonical import canonical, sha256
from services.foundations.errors import Conflict, TooManyJobs
from services.foundations.store import files, jobs, register
from services.foundations.store.database import send_ahead
from services.foundations.store.jobs import Job
from services.foundations.store.tables import inputs
from services.job_types.base import JobType
from services.job_types.queues import queue_of
from services.job_types.versions import installed
from services.job_types.workspace import Workspace
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.job_events import Action, advance, columns_after
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.documents import submission_of
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.lock import locked
from services.use_cases.records import get_record


def submit(
    service: Service,
    caller: Caller,
    job_type: JobType,
    body: Any,
    idempotency_key: str | None = None,
    uploads: Uploads | None = None,
) -> Job:
    """With `uploads`, the body holds only their options."""
    settings, uploads = service.settings, uploads or {}
    named = body.get("project") if isinstance(body, dict) else None
    project = caller.project_for(None if text_fault(named) else named)  # validation reports a malformed name
    if uploads:
        body = job_type.request_of(body, uploads, settings)
    else:
        job_type.validate(body, Workspace(settings, partial(get_record, service, caller)))
    content = canonical(body)
    details = {
        "type": job_type.name,
        "title": body.get("title"),
        "input_sha256": sha256(content),
        "idempotency_key": idempotency_key,
        "waivers": body.get("waivers", []),
        **installed(),
    }
    if labels := body.get("labels", {}):
        details["labels"] = labels
    if uploads:
        details["files"] = {role: sha256(upload.content) for role, upload in uploads.items()}
        details["file_names"] = {role: printable(name[:LONGEST_NAME]) for role, (name, _) in uploads.items() if name}
    with service.database.write() as connection:
        # What is large goes before the project's lock. Files go in one order, so that two requests cannot deadlock.
        for file in sorted(upload.content for upload in uploads.values()):
            files.add(connection, file)
        text = send_ahead(connection, content)
        chain = Chain(connection, project)
        earlier = jobs.with_idempotency_key(connection, project, idempotency_key) if idempotency_key else None
        if earlier:
            connection.rollback()
        else:
            if jobs.count_waiting(connection, project) >= settings.max_waiting_jobs:
                limit = settings.describe("max_waiting_jobs")
                raise TooManyJobs(
                    Message(
                        "too_many_waiting_jobs",
                        "Too many jobs are waiting in this project. The limit is {limit}.",
                        limit=limit,
                    )
                )
            job_id = str(uuid.uuid4())
            event = chain.append(caller.name, Action.SUBMITTED, details, job_id)
            columns = columns_after(event) | {"progress": 0.0, "due": time.time() + settings.lease_s}
            job = replace(jobs.insert(connection, columns), labels=labels)
            jobs.add_document(connection, inputs, job_id, text)
            register.add_labels(connection, job, labels)
    if earlier:
        before = submission_of(service, earlier)
        if any(before.get(name) != details.get(name) for name in ("type", "input_sha256", "files")):
            raise Conflict(
                Message(
                    "idempotency_key_reused",
                    "This Idempotency-Key was already used for job {job}, with a different request.",
                    job=earlier.id,
                )
            )
        return get_job(service, caller, earlier.id)  # this checks its verdict against its events
    # The job is safe now. If this message is lost, a sweep sends another.
    service.wake(queue_of(job.type, len(uploads[MODEL].content) if MODEL in uploads else None), job.id)
    return job


def cancel(service: Service, caller: Caller, job_id: str) -> Job:
    """Cancels a job. A worker that is running it notices at its next heartbeat, and can no longer store a result."""
    seen = get_job(service, caller, job_id)
    with locked(service, seen) as (chain, current):
        job = replace(current, labels=seen.labels)
        if job.status == Status.CANCELLED:
            return job
        if job.ended:
            raise Conflict(
                Message("job_already_ended", "The job has already ended. Its status is {status}.", status=job.status)
            )
        job = advance(chain, job, caller.name, Action.CANCELLED, {})
    service.endings.announce(job.id)
    return job
