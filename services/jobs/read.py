"""Reads jobs and what they stored."""

import re
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import orjson
import sqlalchemy as sa

from api_spec.words import Status
from rules.engine.results import Json
from rules.engine.values import Fault, InvalidInput, text_fault
from services.audit.events import events_of, intact_events_of
from services.audit.job_events import columns_after
from services.canonical import sha256
from services.context import LOCAL, Caller, Service
from services.draining import draining
from services.errors import Conflict, NotFound
from services.files.histories import Histories, history_name, is_history
from services.files.uploads import MEMBERS
from services.jobs.workspace import Progress, Workspace
from services.paging import BAD_CURSOR, Page
from services.records.store import get_record
from services.store import files, jobs
from services.store.jobs import Job
from services.store.tables import inputs, results

ALTERED = "The job differs from its events. Verify the audit trail."


def get_job(service: Service, caller: Caller, job_id: str) -> Job:
    if _altered(service, [job := _row_of(service, caller, job_id)]):
        raise Conflict(ALTERED)
    return job


def _row_of(service: Service, caller: Caller, job_id: str) -> Job:
    with service.database.read() as connection:
        job = None if text_fault(job_id) else jobs.find(connection, job_id)
    if job is None or not caller.sees(job.project):
        raise NotFound("There is no such job.")
    return job


def _altered(service: Service, rows: Sequence[Job]) -> set[str]:
    """The ids of the rows that show a verdict and differ from their events. No trigger guards a job's row."""
    judged = {job.id: job for job in rows if job.verdict is not None or job.status == Status.DONE}
    expected: dict[str, Json] = {job_id: {} for job_id in judged}
    for event in intact_events_of(service, list(judged)) if judged else ():
        with suppress(ValueError, TypeError, KeyError):  # an event that cannot be read vouches for nothing
            if event["sequence"] <= judged[event["job"]].receipt_sequence:  # a later one came after the row was read
                expected[event["job"]] |= columns_after(event)
    return {
        job_id
        for job_id, columns in expected.items()
        if not {"id", "verdict"} <= columns.keys() or replace(judged[job_id], **columns) != judged[job_id]
    }


def wait_for(service: Service, caller: Caller, job: Job, seconds: float) -> Job:
    start = time.monotonic()
    while not job.ended and not draining.is_set() and (waited := time.monotonic() - start) < seconds:
        time.sleep(min(0.01 + waited / 10, 0.1, seconds - waited))
        job = get_job(service, caller, job.id)
    return job


def list_jobs(service: Service, caller: Caller, limit: int, cursor: str | None = None, **filters: str) -> Page[Job]:
    """Newest first. The cursor is the id of the last job seen."""
    try:
        before = _row_of(service, caller, cursor) if cursor else None
    except NotFound:
        raise InvalidInput([BAD_CURSOR]) from None
    if caller.project is not None and filters.setdefault("project", caller.project) != caller.project:
        return Page([], None)
    with service.database.read() as connection:
        rows = jobs.newest(connection, filters, before, limit + 1)
    altered = _altered(service, rows)  # one such job must not hide the others
    rows = [
        replace(job, status=Status.ERROR, verdict=None, error=ALTERED) if job.id in altered else job for job in rows
    ]
    return Page.of(rows, limit, lambda job: job.id)


def input_of(service: Service, job: Job) -> bytes:
    return _vouched_for(service, inputs, job, job.input_sha256)


def require_done(job: Job) -> None:
    if job.status != Status.DONE:
        raise Conflict(f"The job has no result: its status is {job.status}. {job.error or ''}".strip())


def result_of(service: Service, job: Job) -> bytes:
    require_done(job)
    return _vouched_for(service, results, job, job.result_sha256)


def _vouched_for(service: Service, table: sa.Table, job: Job, digest: str | None) -> bytes:
    with service.database.read() as connection:
        content = (jobs.document(connection, table, job.id) or "").encode()
    if sha256(content) != digest:
        raise Conflict(f"The job's row in {table.name} has been altered or removed. Verify the audit trail.")
    return content


def submission_of(service: Service, job: Job) -> Json:
    """The details of the event that submitted the job."""
    details: Json = events_of(service, job.id)[0]["details"]
    return details


def files_of(service: Service, job: Job) -> dict[str, str]:
    """The hash of each file that came with the job or that it made, by name."""
    named = (event["details"].get("files", {}) for event in events_of(service, job.id))
    return {name: digest for each in named for name, digest in each.items()}


def workspace_of(service: Service, kept: Mapping[str, str], progress: Progress) -> Workspace:
    """With those of a job's `kept` files that computing it may read. Its records were allowed at its submission."""
    workspace = Workspace(service.settings, partial(get_record, service, LOCAL), progress)
    for name, digest in kept.items():
        if not is_history(name):
            workspace.files[name] = files.read(service.database, digest)
    return workspace


def uploads_of(service: Service, job: Job) -> dict[str, str]:
    """The name of each file that came with the job, by its role."""
    details = submission_of(service, job)
    return {role: details["file_names"].get(role, role) for role in details.get("files", ())}


def upload_of(service: Service, job: Job, role: str) -> tuple[str, bytes]:
    """A name that is safe to save it under, and its content."""
    names, kept = uploads_of(service, job) | {MEMBERS: "members.json"}, files_of(service, job)
    if role not in names or role not in kept:
        raise NotFound("The job has no such file.")
    return re.sub(r"[^\w. ()-]", "_", names[role]), files.read(service.database, kept[role])


def histories_of(service: Service, job: Job, run: int) -> Histories:
    require_done(job)
    kept = files_of(service, job)
    if history_name(0) not in kept:
        raise NotFound(f"A job of type {job.type} has no histories.")
    if history_name(run) not in kept:
        runs = next(count for count in range(len(kept) + 1) if history_name(count) not in kept)
        raise InvalidInput([Fault("run", f"must be at most {runs - 1}, the index of the job's last run")])
    return Histories(files.read(service.database, kept[history_name(run)]))


def members_of(service: Service, job: Job, limit: int, cursor: str = "0", **filters: str) -> Page[Json]:
    page = numbered_members(orjson.loads(result_of(service, job))["members"], limit, cursor, **filters)
    return Page([member for _, member in page.items], page.next)


def numbered_members(members: list[Json], limit: int, cursor: str = "0", **filters: str) -> Page[tuple[int, Json]]:
    """Each with its index, in the order submitted. The cursor is the number of matching members already seen."""
    if not (cursor.isascii() and cursor.isdigit() and len(cursor) < 10):
        raise InvalidInput([BAD_CURSOR])
    matching = (each for each in enumerate(members) if all(each[1][key] == value for key, value in filters.items()))
    end = int(cursor) + limit
    return Page.of(list(islice(matching, int(cursor), end + 1)), limit, lambda _: str(end))
