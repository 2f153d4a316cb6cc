"""Reads the trail."""

from typing import Any

import orjson
import sqlalchemy as sa

from rules.engine.values import InvalidInput
from services.context import Caller, Service
from services.errors import Conflict
from services.paging import BAD_CURSOR, Page
from services.store.tables import events


def list_events(
    service: Service,
    caller: Caller,
    limit: int,
    cursor: str | None = None,
    project: str | None = None,
    job: str | None = None,
) -> Page[dict[str, Any]]:
    """Oldest first, project by project. The cursor is the hash of the last event seen."""
    place = events.c.project, events.c.sequence
    filters = {name: value for name, value in (("project", project), ("job_id", job)) if value is not None}
    query = sa.select(events).filter_by(**filters)
    with service.database.read() as connection:
        if cursor is not None:
            last = connection.execute(query.where(events.c.hash == cursor)).first()
            if last is None:
                raise InvalidInput([BAD_CURSOR])
            query = query.where(sa.tuple_(*place) > (last.project, last.sequence))
        rows = connection.execute(query.order_by(*place).limit(limit + 1)).all()
    try:
        entries = [orjson.loads(row.body) | {"hash": row.hash} for row in rows]
    except (ValueError, TypeError):
        raise Conflict("An event cannot be read: the trail is broken. Verify it to find the entry.") from None
    return Page.of(entries, limit, lambda entry: entry["hash"])
