"""Reads the trail."""

from collections.abc import Sequence

import sqlalchemy as sa

from api_spec.trail import Event
from rules.engine.faults import InvalidInput
from rules.engine.messages import Message
from rules.engine.values import text_fault
from services.foundations.canonical import sha256
from services.foundations.errors import Conflict
from services.foundations.paging import BAD_CURSOR, Page
from services.foundations.store.prepared import Prepared
from services.foundations.store.tables import events
from services.use_cases.audit.chain import event_from
from services.use_cases.context import Caller, Service

_BROKEN = Message(
    "event_altered", "An event cannot be read or has been altered: the trail is broken. Verify it to find the entry."
)
_IN_ORDER = sa.select(events.c.body, events.c.hash).order_by(events.c.sequence)
_BY_HASH = Prepared(_IN_ORDER.where(events.c.hash == sa.bindparam("digest")))
_OF_JOB = Prepared(_IN_ORDER.where(events.c.job_id == sa.bindparam("id")))
_OF_JOBS = _IN_ORDER.where(events.c.job_id.in_(sa.bindparam("ids", expanding=True)))


def list_events(
    service: Service,
    caller: Caller,
    limit: int,
    cursor: str | None = None,
    project: str | None = None,
    job: str | None = None,
    action: str | None = None,
) -> Page[Event]:
    """Lists the oldest first, project by project. The cursor is the hash of the last event seen."""
    place = events.c.project, events.c.sequence
    filters = {"project": project, "job_id": job, "action": action}
    query = sa.select(events).filter_by(**{name: value for name, value in filters.items() if value is not None})
    if caller.project is not None:
        query = query.where(events.c.project == caller.project)
    with service.database.read() as connection:
        if cursor is not None:
            last = connection.execute(query.where(events.c.hash == cursor)).first()
            if last is None:
                raise InvalidInput([BAD_CURSOR])
            query = query.where(sa.tuple_(*place) > (last.project, last.sequence))
        rows = connection.execute(query.order_by(*place).limit(limit + 1)).all()
    return Page.of([_event(row.body, row.hash) for row in rows], limit, lambda entry: entry["hash"])


def find_event(service: Service, caller: Caller, digest: str) -> Event | None:
    found = [] if text_fault(digest) else _intact(service, _BY_HASH, digest=digest)
    return found[0] if found and caller.sees(found[0]["project"]) else None


def events_of(service: Service, job_id: str) -> list[Event]:
    """Returns all of a job's events, oldest first."""
    return _intact(service, _OF_JOB, id=job_id)


def intact_events_of(service: Service, job_ids: Sequence[str]) -> list[Event]:
    """Returns those of these jobs' events that match their hashes, each job's oldest first."""
    with service.database.read() as connection:
        one = len(job_ids) == 1
        rows = _OF_JOB.rows(connection, id=job_ids[0]) if one else connection.execute(_OF_JOBS, {"ids": job_ids}).all()
    return [_event(body, digest) for body, digest in rows if sha256(body) == digest]


def _intact(service: Service, query: Prepared, **values: str) -> list[Event]:
    with service.database.read() as connection:
        rows = query.rows(connection, **values)
    if any(sha256(body) != digest for body, digest in rows):
        raise Conflict(_BROKEN)
    return [_event(*row) for row in rows]


def _event(body: str, digest: str) -> Event:
    try:
        return event_from(body, digest)
    except (ValueError, TypeError):
        raise Conflict(_BROKEN) from None
