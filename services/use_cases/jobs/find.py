"""Finds the jobs that a caller may see, and checks each against its events."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from api_spec.statuses import Status
from rules.engine.faults import InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.values import text_fault
from services.foundations.draining import draining
from services.foundations.errors import Conflict, NotFound
from services.foundations.paging import BAD_CURSOR, Page
from services.foundations.store import jobs
from services.foundations.store.jobs import Job
from services.use_cases.audit.events import intact_events_of
from services.use_cases.audit.job_events import Action, columns_after
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.failures import failure

ALTERED = Message("job_altered", "The job differs from its events. Verify the audit trail.")


def get_job(service: Service, caller: Caller, job_id: str) -> Job:
    if _altered(service, [job := _row_of(service, caller, job_id)]):
        raise Conflict(ALTERED)
    return _with_failures(service, [job])[0]


def _row_of(service: Service, caller: Caller, job_id: str) -> Job:
    with service.database.read() as connection:
        job = None if text_fault(job_id) else jobs.find(connection, job_id)
    if job is None or not caller.sees(job.project):
        raise NotFound(Message("no_such_job", "There is no such job."))
    return job


def _altered(service: Service, rows: Sequence[Job]) -> set[str]:
    """Finds the ids of the rows that show a verdict and differ from their events. No trigger guards a job's row."""
    judged = {job.id: job for job in rows if job.verdict is not None or job.status == Status.DONE}
    expected: dict[str, Json] = {job_id: {} for job_id in judged}
    for event in intact_events_of(service, list(judged)) if judged else ():
        with suppress(ValueError, TypeError, KeyError):  # an event that cannot be read vouches for nothing
            job_id = event["job"] or ""
            if event["sequence"] <= judged[job_id].receipt_sequence:  # a later one came after the row was read
                expected[job_id] |= columns_after(event)
    return {
        job_id
        for job_id, columns in expected.items()
        if not {"id", "verdict"} <= columns.keys() or replace(judged[job_id], **columns) != judged[job_id]
    }


def _with_failures(service: Service, rows: Sequence[Job]) -> list[Job]:
    """Gives each job that ended in error the code and the faults that its event holds."""
    failed = [job.id for job in rows if job.status == Status.ERROR]
    events = intact_events_of(service, failed) if failed else ()
    failures: dict[str | None, Any] = {
        each["job"]: each["details"] for each in events if each["action"] == Action.FAILED
    }
    return [replace(job, failure=failures[job.id]) if job.id in failures else job for job in rows]


def wait_for(service: Service, caller: Caller, job: Job, seconds: float) -> Job:
    start = time.monotonic()
    while not job.ended and not draining.is_set() and (waited := time.monotonic() - start) < seconds:
        time.sleep(min(0.01 + waited / 10, 0.1, seconds - waited))
        job = get_job(service, caller, job.id)
    return job


def list_jobs(service: Service, caller: Caller, limit: int, cursor: str | None = None, **filters: str) -> Page[Job]:
    """Lists the newest first. The cursor is the id of the last job seen."""
    try:
        before = _row_of(service, caller, cursor) if cursor else None
    except NotFound:
        raise InvalidInput([BAD_CURSOR]) from None
    if caller.project is not None and filters.setdefault("project", caller.project) != caller.project:
        return Page([], None)
    with service.database.read() as connection:
        rows = jobs.newest(connection, filters, before, limit + 1)
    altered = _altered(service, rows)  # one such job must not hide the others
    as_error: dict[str, Any] = {"status": Status.ERROR, "verdict": None, "error": ALTERED, "failure": failure(ALTERED)}
    rows = [replace(job, **as_error) if job.id in altered else job for job in _with_failures(service, rows)]
    return Page.of(rows, limit, lambda job: job.id)
