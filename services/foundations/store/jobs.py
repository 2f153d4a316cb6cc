"""Queries on jobs, their inputs and their results."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, NotRequired

import sqlalchemy as sa

from api_spec.statuses import UNFINISHED, Status
from api_spec.trail import LatestReview, UnsignedReceipt
from rules.engine.faults import DescribedFault
from rules.engine.messages import Coded
from services.foundations.store.database import as_text, plan_for_each_value, unindexed
from services.foundations.store.prepared import Prepared
from services.foundations.store.tables import inputs, jobs, labels, members, results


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
    decision: str | None  # for searching. What is shown is `review`
    basis: str | None
    progress: float
    due: float
    # These are no columns. `use_cases.jobs.find` takes them from the events and the basis.
    failure: Failure | None = None
    labels: dict[str, str] = field(default_factory=dict)
    review: LatestReview | None = None
    outdated_rules: tuple[str, ...] = ()

    @property
    def ended(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def receipt(self) -> UnsignedReceipt:
        return {"project": self.project, "sequence": self.receipt_sequence, "hash": self.receipt_hash}


@dataclass(frozen=True)
class Search:
    """A job must meet every condition that is given."""

    columns: Mapping[str, str | None] = field(default_factory=dict)  # that equal these values
    label: str | None = None
    mark: str | None = None
    since: str | None = None
    until: str | None = None
    bases: Collection[str] | None = None
    not_bases: Collection[str] = ()


_SELECT = sa.select(*(jobs.c[each.name] for each in fields(Job) if each.name in jobs.c))
_BY_ID = Prepared(_SELECT.where(jobs.c.id == sa.bindparam("id")))
_OF_PROJECT = jobs.c.project == sa.bindparam("project")
_WAITING = Prepared(sa.select(sa.func.count()).where(jobs.c.status == Status.QUEUED, _OF_PROJECT))
_WITH_KEYS = Prepared(
    _SELECT.where(_OF_PROJECT, jobs.c.idempotency_key.in_([sa.bindparam("key"), sa.bindparam("other")]))
)
_INSERT = jobs.insert()
_UPDATE = jobs.update().where(jobs.c.id == sa.bindparam("job_id"))
_UPDATE_UNCHANGED = Prepared(
    _UPDATE.where(jobs.c.status == sa.bindparam("was"), jobs.c.attempts == sa.bindparam("had"))
)
_DOCUMENT = {  # with a cast, since SQLite lets any column hold a blob
    table: Prepared(sa.select(sa.cast(table.c.body, sa.Text)).where(table.c.job_id == sa.bindparam("job_id")))
    for table in (inputs, results)
}


def _all(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Job]:
    return [Job(*row) for row in connection.execute(query)]


def find(connection: sa.Connection, job_id: str) -> Job | None:
    return next((Job(*row) for row in _BY_ID.rows(connection, id=job_id)), None)


def get(connection: sa.Connection, job_id: str) -> Job:
    [row] = _BY_ID.rows(connection, id=job_id)
    return Job(*row)


def with_idempotency_key(connection: sa.Connection, project: str, key: str) -> Job | None:
    """A key is the same with quotes and without. Release 0.1.0 may have stored both, so the exact one comes first."""
    other = key[1:-1] if len(key) > 2 and key[0] == key[-1] == '"' else f'"{key}"'
    found = [Job(*row) for row in _WITH_KEYS.rows(connection, project=project, key=key, other=other)]
    return min(found, key=lambda job: job.idempotency_key != key, default=None)


def numbered(connection: sa.Connection, numbers: Collection[int]) -> list[Job]:
    return _all(connection, _SELECT.where(jobs.c.number.in_(numbers))) if numbers else []


def newest(connection: sa.Connection, search: Search, before: Job | None, limit: int) -> list[Job]:
    """The search goes through one index that has the jobs in order, so a rare value costs no more than a common one."""
    plan_for_each_value(connection)
    columns, order = dict(search.columns), [jobs.c.number]
    query = sa.select(jobs.c.number)
    if search.since is not None:
        query = query.where(jobs.c.submitted_at >= search.since)
    if search.until is not None:
        query = query.where(jobs.c.submitted_at <= search.until)
    if search.since or search.until:
        order = [jobs.c.submitted_at, jobs.c.number]
        if project := columns.pop("project", None):
            query = query.where(unindexed(connection, jobs.c.project) == project)
    query = query.filter_by(**columns)
    for column, value in ((labels.c.label, search.label), (members.c.mark, search.mark)):
        if value is not None:
            order = [column.table.c.job]
            query = query.join(column.table, column.table.c.job == jobs.c.number).where(column == value)
            if project := search.columns.get("project"):
                query = query.where(unindexed(connection, column.table.c.project) == project)
    if search.bases is not None:
        query = query.where(jobs.c.basis.in_(search.bases))
    if search.not_bases:
        query = query.where(jobs.c.basis.is_(None) | jobs.c.basis.not_in(search.not_bases))
    if before:
        query = query.where(sa.tuple_(*order) < (before.submitted_at, before.number)[-len(order) :])
    numbers = connection.scalars(query.order_by(*map(sa.desc, order)).limit(limit)).all()
    found = {job.number: job for job in numbered(connection, numbers)}
    return [found[number] for number in numbers]


def count_waiting(connection: sa.Connection, project: str) -> int:
    return int(_WAITING.rows(connection, project=project)[0][0])


def due_by(connection: sa.Connection, status: Status, moment: float) -> list[Job]:
    return _all(connection, _SELECT.where(jobs.c.status == status, jobs.c.due <= moment).order_by(jobs.c.number))


def insert(connection: sa.Connection, columns: Mapping[str, Any]) -> Job:
    """`columns` has every column of a new job, except its number and its basis."""
    key: Any = connection.execute(_INSERT, columns).inserted_primary_key
    return Job(number=key.number, basis=None, **columns)


def update(connection: sa.Connection, job_id: str, columns: Mapping[str, Any]) -> None:
    connection.execute(_UPDATE, {"job_id": job_id, **columns})


def update_if_unchanged(connection: sa.Connection, job: Job, columns: Mapping[str, Any]) -> bool:
    """Changes nothing, and returns False, if the job's status or attempt has changed since it was read."""
    return _UPDATE_UNCHANGED.change(connection, job_id=job.id, was=job.status, had=job.attempts, **columns) == 1


def add_document(connection: sa.Connection, table: sa.Table, job_id: str, body: bytes | sa.ColumnElement[str]) -> None:
    if isinstance(body, bytes):  # as a parameter, since a cached statement would keep its text alive
        connection.execute(_insert_of_text(table, connection.dialect.name), {"job_id": job_id, "utf8": body})
    else:
        connection.execute(table.insert().values(job_id=job_id, body=body))


@cache
def _insert_of_text(table: sa.Table, dialect: str) -> sa.Insert:
    return table.insert().values(body=as_text(dialect, "utf8"))


def document(connection: sa.Connection, table: sa.Table, job_id: str) -> str | None:
    return next((body for (body,) in _DOCUMENT[table].rows(connection, job_id=job_id)), None)
