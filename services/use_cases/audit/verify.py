"""Verifies the chains and everything that they vouch for, one job at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, groupby
from typing import Any, ClassVar, NamedTuple

import orjson
import sqlalchemy as sa

from rules.engine.messages import Message
from services.foundations.canonical import sha256
from services.foundations.store import files
from services.foundations.store.database import Database
from services.foundations.store.tables import events, heads, inputs, jobs, results
from services.use_cases.audit.chain import NO_HASH, event_from
from services.use_cases.audit.index_breaks import index_breaks
from services.use_cases.audit.job_events import Action, columns_after
from services.use_cases.audit.key_events import key_breaks
from services.use_cases.audit.webhook_events import webhook_breaks

JOB_WITHOUT_EVENT = Message("job_without_event", "the job has no event in the audit trail")
FILE_BROKEN = Message("file_broken", "the file {name} is missing or altered")
_EVENT_MISSING = Message("event_missing", "the event is missing")


class Break(NamedTuple):
    project: str | None
    sequence: int | None
    job: str | None
    reason: Message


@dataclass(frozen=True)
class Receipt:
    project: str | None  # the hash covers it, so it need not be known
    sequence: int
    hash: str

    CUT: ClassVar = Message(
        "chain_cut", "the chain ends before the receipt's event: it was cut, or is older than the receipt"
    )
    REWRITTEN: ClassVar = Message("chain_rewritten", "the event differs from the receipt: the chain was rewritten")

    def not_held(self, reason: Message) -> Break:
        return Break(self.project, self.sequence, None, reason)


@dataclass(frozen=True)
class Verification:
    events: int
    broken: Break | None

    def as_json(self) -> dict[str, Any]:
        answer = {"valid": self.broken is None, "events": self.events}
        return answer | ({"broken": self.broken._asdict()} if self.broken else {})


def verify(database: Database, project: str | None = None, receipt: Receipt | None = None) -> Verification:
    """Verifies one project, or all. The first break is in the chain if it has one, else the earliest elsewhere."""
    with database.snapshot() as connection:
        audit = _Audit(connection, project)
        count = connection.execute(sa.select(sa.func.count()).select_from(events).where(audit.scope(events)))
        total = count.scalar_one()
        broken = next(chain(audit.links(), audit.ends(), audit.holds(receipt)), None) or min(
            chain(
                audit.job_rows(),
                audit.documents(inputs),
                audit.documents(results),
                audit.files(),
                audit.strays(),
                audit.keys(),
                audit.webhooks(),
            ),
            key=lambda found: (str(found.project), found.sequence if isinstance(found.sequence, int) else 0),
            default=None,
        )
        broken = broken or next(audit.index(), None)
    return Verification(total, broken)


def link_fault(body: str, digest: str, project: str, sequence: int, previous: str) -> Message | None:
    """Says why this is not the event that should follow `previous`."""
    if sha256(body) != digest:
        return Message("event_hash_differs", "the event does not match its hash")
    try:
        event = orjson.loads(body)
        if (event["project"], event["sequence"]) != (project, sequence):
            return Message(
                "event_out_of_place", "the event is out of place: it names another project or sequence number"
            )
        return (
            None
            if event["previous"] == previous
            else Message("event_not_linked", "the event does not follow the one before it")
        )
    except (ValueError, TypeError, KeyError):
        return Message("event_unreadable", "the event cannot be read")


def document_fault(name: str, text: str | None, digest: str | None) -> Message | None:
    """Says why this is not the input or result that its event vouches for."""
    if (None if text is None else sha256(text)) == digest:
        return None
    if text is None:
        return Message("document_missing", "the {document} is missing", document=name)
    if digest:
        return Message("document_altered", "the {document} does not match its hash", document=name)
    return Message("document_without_event", "the {document} has no event", document=name)


@dataclass(frozen=True)
class _Audit:
    connection: sa.Connection
    project: str | None

    def scope(self, table: sa.Table) -> sa.ColumnElement[bool]:
        return sa.true() if self.project is None else table.c.project == self.project

    def stream(self, query: sa.Select[*tuple[Any, ...]], at_once: int = 500) -> Iterator[Any]:
        with self.connection.execute(query.execution_options(yield_per=at_once)) as rows:
            yield from rows

    def links(self) -> Iterator[Break]:
        query = sa.select(events).where(self.scope(events)).order_by(events.c.project, events.c.sequence)
        for project, rows in groupby(self.stream(query), lambda row: row.project):
            previous = NO_HASH
            for sequence, row in enumerate(rows, start=1):
                if row.sequence != sequence:
                    yield Break(project, sequence, None, _EVENT_MISSING)
                elif fault := link_fault(row.body, row.hash, project, sequence, previous):
                    yield Break(project, sequence, row.job_id, fault)
                elif [*map(orjson.loads(row.body).get, ("job", "action"))] != [row.job_id, row.action]:
                    yield Break(
                        project,
                        sequence,
                        row.job_id,
                        Message("event_misfiled", "the event is filed under another job or action"),
                    )
                previous = row.hash

    def ends(self) -> Iterator[Break]:
        projects = sa.union(*(sa.select(table.c.project).where(self.scope(table)) for table in (heads, events)))
        for project in self.connection.scalars(projects).all():
            head, last = (
                self.connection.execute(
                    sa.select(table.c.sequence, table.c.hash)
                    .filter_by(project=project)
                    .order_by(table.c.sequence.desc())
                    .limit(1)
                ).first()
                or (0, NO_HASH)
                for table in (heads, events)
            )
            if head[0] > last[0]:
                yield Break(project, last[0] + 1, None, _EVENT_MISSING)
            elif tuple(head) != tuple(last):
                yield Break(
                    project,
                    last[0],
                    None,
                    Message("stored_head_differs", "the chain does not end at its recorded head"),
                )

    def holds(self, receipt: Receipt | None) -> Iterator[Break]:
        if receipt is None:
            return
        query = sa.select(events.c.hash).where(self.scope(events), events.c.sequence == receipt.sequence)
        if receipt.project is not None:
            query = query.where(events.c.project == receipt.project)
        if receipt.hash not in (found := self.connection.scalars(query).all()):
            yield receipt.not_held(Receipt.REWRITTEN if found else Receipt.CUT)

    def job_rows(self) -> Iterator[Break]:
        query = (
            sa.select(jobs, events.c.body, events.c.hash)
            .outerjoin(events, events.c.job_id == jobs.c.id)
            .where(self.scope(jobs))
            .order_by(jobs.c.number, events.c.sequence)
        )
        for _, group in groupby(self.stream(query), lambda row: row.number):
            rows = list(group)
            job, expected = rows[0], dict[str, Any]()
            try:
                for row in rows:
                    expected |= columns_after(event_from(row.body, row.hash))
                place = expected["project"], expected["receipt_sequence"], job.id
            except (ValueError, TypeError, KeyError):
                yield Break(job.project, None, job.id, JOB_WITHOUT_EVENT)
                continue
            if differing := [name for name, value in expected.items() if job._mapping[name] != value]:
                yield Break(
                    *place, Message("job_differs", "the job's {fields} differs from its events", fields=differing)
                )

    def documents(self, table: sa.Table) -> Iterator[Break]:
        name, action = ("input", Action.SUBMITTED) if table is inputs else ("result", Action.FINISHED)
        query = (
            sa.select(jobs.c.id, jobs.c.project, jobs.c[f"{name}_sha256"], table.c.body)
            .outerjoin(table, table.c.job_id == jobs.c.id)
            .where(self.scope(jobs))
        )
        for job_id, project, digest, body in self.stream(query, at_once=2):  # one may be 100 MB
            if fault := document_fault(name, body, digest):
                yield Break(project, self._sequence_of(job_id, action), job_id, fault)

    def files(self) -> Iterator[Break]:
        is_intact = lru_cache(1024)(lambda digest: files.intact(self.connection, digest) is not None)
        for row in self.stream(sa.select(events).where(self.scope(events), events.c.body.contains('"files":{"'))):
            for name, digest in orjson.loads(row.body)["details"].get("files", {}).items():
                if not is_intact(digest):
                    yield Break(row.project, row.sequence, row.job_id, FILE_BROKEN.filled(name=name))

    def keys(self) -> Iterator[Break]:
        return map(Break._make, key_breaks(self.connection, self.project))

    def webhooks(self) -> Iterator[Break]:
        return map(Break._make, webhook_breaks(self.connection, self.project))

    def index(self) -> Iterator[Break]:
        if self.connection.dialect.name == "postgresql":  # a large result is slow to parse, and this holds no lock
            self.connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '10min'")
        return map(Break._make, index_breaks(self.connection, self.project, self.stream))

    def strays(self) -> Iterator[Break]:
        """Finds events and documents whose job is gone, or has been moved to another project."""
        has_job = sa.exists().where(jobs.c.id == events.c.job_id, jobs.c.project == events.c.project)
        query = sa.select(events).where(self.scope(events), events.c.job_id.is_not(None), ~has_job)
        for row in self.stream(query):
            yield Break(row.project, row.sequence, row.job_id, Message("job_missing", "the job is missing"))
        for table in (inputs, results) if self.project is None else ():
            for row in self.stream(sa.select(table.c.job_id).where(~sa.exists().where(jobs.c.id == table.c.job_id))):
                if self._sequence_of(row.job_id, Action.SUBMITTED) is None:
                    yield Break(
                        None,
                        None,
                        row.job_id,
                        Message("row_without_job", "a row of {table} belongs to no job", table=table.name),
                    )

    def _sequence_of(self, job_id: str, action: Action) -> int | None:
        rows = self.connection.execute(sa.select(events.c.sequence, events.c.body).filter_by(job_id=job_id)).all()
        return next((row.sequence for row in rows if orjson.loads(row.body).get("action") == action), None)
