"""Checks that the index of labels, bases and marks, and so the register, matches the events and the results."""

from collections.abc import Callable, Iterator
from typing import Any

import orjson
import sqlalchemy as sa

from rules.engine import Role
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.canonical import sha256
from services.foundations.store import files, register
from services.foundations.store.jobs import document
from services.foundations.store.tables import events, inputs, jobs, labels, latest, members, results
from services.job_types.indexing import entries_of, index_of
from services.use_cases.audit.job_events import Action

Found = tuple[str | None, int | None, str | None, Message]  # project, sequence, job, reason
Stream = Callable[[sa.Select[*tuple[Any, ...]]], Iterator[Any]]
_OUT_OF_ORDER = Message("job_out_of_order", "the job is not numbered in the order of submission")
_LABELS_DIFFER = Message("labels_differ", "the job's labels in the index differ from its event")
_BASIS_DIFFERS = Message("basis_differs", "the job's rules in the index differ from its result")
_ENTRIES_DIFFER = Message("register_differs", "the job's rows in the register differ from its result")
_LATEST_DIFFERS = Message("latest_differs", "the register does not give the latest verdict of the mark {mark}")
_NO_JOB = Message("row_without_job", "a row of {table} belongs to no job")


def index_breaks(connection: sa.Connection, project: str | None, stream: Stream) -> Iterator[Found]:
    """The chains, the jobs' rows and their documents must have been verified."""

    def scope(table: sa.Table) -> sa.ColumnElement[bool]:
        return sa.true() if project is None else table.c.project == project

    submissions = (
        sa.select(jobs, events.c.sequence, events.c.body)
        .join(events, events.c.job_id == jobs.c.id)
        .where(scope(events), events.c.action == Action.SUBMITTED)
        .order_by(events.c.project, events.c.sequence)
    )
    before = None
    for job in stream(submissions):
        if before and before.project == job.project and before.number >= job.number:
            yield job.project, job.sequence, job.id, _OUT_OF_ORDER
        if fault := _job_fault(connection, job, orjson.loads(job.body)["details"]):
            yield job.project, job.sequence, job.id, fault
        before = job
    for table in (labels, members):
        has_job = sa.exists().where(jobs.c.number == table.c.job, jobs.c.project == table.c.project)
        for row in stream(sa.select(table.c.project).where(scope(table), ~has_job).limit(1)):
            yield row.project, None, None, _NO_JOB.filled(table=table.name)
    stored, expected = sa.select(latest).where(scope(latest)), _expected_latest(scope(members))
    for some, others in ((expected, stored), (stored, expected)):
        for row in stream(sa.select(some.except_(others).subquery()).limit(1)):
            yield row.project, None, None, _LATEST_DIFFERS.filled(mark=str(row.mark))


def _job_fault(connection: sa.Connection, job: Any, submission: Json) -> Message | None:
    expected = {(job.project, label) for label in register.label_texts(submission.get("labels", {}))}
    if set(register.labels_of(connection, job.number)) != expected:
        return _LABELS_DIFFER
    entries = register.entries_of(connection, job.project, job.number)
    if job.basis is None:  # if it is done, it is entered before the register is next read
        return _ENTRIES_DIFFER if entries else None
    try:
        request, result = (orjson.loads(document(connection, table, job.id) or "") for table in (inputs, results))
        index = index_of(job.type, request, submission.get("files", ()), _files_of(connection, job.id), result)
    except (ValueError, TypeError, LookupError):
        return _ENTRIES_DIFFER
    if job.basis != sha256(index.basis) or register.intact_basis(connection, job.basis) is None:
        return _BASIS_DIFFERS
    # A rule pack that has been removed can no longer say what the role of its rule was.
    if entries != index.entries and entries != entries_of(job.type, result, unknown_role=Role.DECIDING):
        return _ENTRIES_DIFFER
    return None


def _files_of(connection: sa.Connection, job_id: str) -> Callable[[str], bytes]:
    def file(name: str) -> bytes:
        own = map(orjson.loads, connection.scalars(sa.select(events.c.body).filter_by(job_id=job_id)))
        digests = {name: digest for event in own for name, digest in event["details"].get("files", {}).items()}
        return files.intact(connection, digests[name]) or b""

    return file


def _expected_latest(in_scope: sa.ColumnElement[bool]) -> sa.Select[*tuple[Any, ...]]:
    entered = sa.select(members.c.project, members.c.mark, members.c.job, members.c.verdict).where(
        in_scope, members.c.verdict.is_not(None)
    )
    each = sa.union_all(
        entered.add_columns(sa.literal(register.ANY_LABEL).label("label")),
        entered.add_columns(labels.c.label).join(labels, labels.c.job == members.c.job),
    ).subquery()
    age = sa.func.row_number().over(
        partition_by=(each.c.project, each.c.label, each.c.mark), order_by=each.c.job.desc()
    )
    ranked = sa.select(each, age.label("age")).subquery()
    return sa.select(*(ranked.c[column.name] for column in latest.c)).where(ranked.c.age == 1)
