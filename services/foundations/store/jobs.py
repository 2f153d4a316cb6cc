"""Queries on jobs, their inputs and their results."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NotRequired

import sqlalchemy as sa

from api_spec.statuses import UNFINISHED, Status
from api_spec.trail import UnsignedReceipt
from rules.engine.faults import DescribedFault
from rules.engine.messages import Coded
from services.foundations.store.database import as_text
from services.foundations.store.tables import jobs


class Failure(Coded):
    """The details of the event that ends a job in error. Release 0.1.0 stored only the English."""

    error: str
    errors: NotRequired[list[DescribedFault]]


@dataclass(frozen=True)
class Job:
    number: int
    id: str
    project: str
    type: str
    status: str
    submitted_by: str
    submitted_at: str
    input_sha256: str
    title: str | None
    idempotency_key: str | None
    verdict: str | None
    error: str | None
    finished_at: str | None
    result_sha256: str | None
    waived: int
    attempts: int
    receipt_sequence: int
    receipt_hash: str
    progress: float
    due: float
    failure: Failure | None = None  # from its event, and so not a column

    @property
    def ended(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def receipt(self) -> UnsignedReceipt:
        return {"project": self.project, "sequence": self.receipt_sequence, "hash": self.receipt_hash}


_SELECT = sa.select(*(jobs.c[field.name] for field in fields(Job) if field.name != "failure"))
_BY_ID = _SELECT.where(jobs.c.id == sa.bindparam("id"))
_WAITING = sa.select(sa.func.count()).where(jobs.c.status == Status.QUEUED, jobs.c.project == sa.bindparam("project"))
_UPDATE = jobs.update().where(jobs.c.id == sa.bindparam("job_id"))


def _all(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], **parameters: Any) -> list[Job]:
    return [Job(*row) for row in connection.execute(query, parameters)]


def find(connection: sa.Connection, job_id: str) -> Job | None:
    return next(iter(_all(connection, _BY_ID, id=job_id)), None)


def get(connection: sa.Connection, job_id: str) -> Job:
    return Job(*connection.execute(_BY_ID, {"id": job_id}).one())


def with_idempotency_key(connection: sa.Connection, project: str, key: str) -> Job | None:
    query = _SELECT.where(jobs.c.project == project, jobs.c.idempotency_key == key)
    return next(iter(_all(connection, query)), None)


def newest(connection: sa.Connection, filters: Mapping[str, str], before: Job | None, limit: int) -> list[Job]:
    query = _SELECT.filter_by(**filters).order_by(jobs.c.number.desc()).limit(limit)
    return _all(connection, query.where(jobs.c.number < before.number) if before else query)


def count_waiting(connection: sa.Connection, project: str) -> int:
    return connection.execute(_WAITING, {"project": project}).scalar_one()


def due_by(connection: sa.Connection, status: Status, moment: float) -> list[Job]:
    return _all(connection, _SELECT.where(jobs.c.status == status, jobs.c.due <= moment).order_by(jobs.c.number))


def insert(connection: sa.Connection, columns: Mapping[str, Any]) -> None:
    connection.execute(jobs.insert(), columns)


def update(connection: sa.Connection, job_id: str, columns: Mapping[str, Any]) -> None:
    connection.execute(_UPDATE, {"job_id": job_id, **columns})


def postpone(connection: sa.Connection, job: Job, **columns: float) -> bool:
    """Set `due` or `progress`, unless the job has moved on since it was read."""
    unchanged = jobs.c.id == job.id, jobs.c.status == job.status, jobs.c.attempts == job.attempts
    return connection.execute(jobs.update().where(*unchanged).values(columns)).rowcount == 1


def add_document(connection: sa.Connection, table: sa.Table, job_id: str, body: bytes | sa.ColumnElement[str]) -> None:
    if isinstance(body, bytes):  # as a parameter, since a cached statement would keep its text alive
        connection.execute(table.insert().values(body=as_text(connection, "utf8")), {"job_id": job_id, "utf8": body})
    else:
        connection.execute(table.insert().values(job_id=job_id, body=body))


def document(connection: sa.Connection, table: sa.Table, job_id: str) -> str | None:
    text = sa.cast(table.c.body, sa.Text)  # SQLite lets any column hold a blob
    body: str | None = connection.scalar(sa.select(text).where(table.c.job_id == job_id))
    return body
