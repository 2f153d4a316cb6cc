"""Writes a line in the log for each audit event, such as a job's change of state, once it is committed."""

import logging
from typing import Any

import orjson
import sqlalchemy as sa

from services.foundations.store.tables import events

log = logging.getLogger(__name__)
_PENDING = "events to log"


def log_events(engine: sa.Engine) -> None:
    sa.event.listen(engine, "after_execute", _note)
    sa.event.listen(engine, "rollback", _forget)
    sa.event.listen(engine, "handle_error", lambda context: _forget(context.connection))
    sa.event.listen(engine, "checkin", _write)  # the "commit" hook runs before the commit, which may yet fail


def _note(connection: sa.Connection, statement: Any, rows: list[Any], row: Any, *_: Any) -> None:
    if isinstance(statement, sa.Insert) and statement.table is events:
        connection.info.setdefault(_PENDING, []).extend(each["body"] for each in rows or [row])


def _forget(connection: sa.Connection | None) -> None:
    if connection and not (connection.closed or connection.invalidated):
        connection.info.pop(_PENDING, None)


def _write(driver_connection: object, pooled: sa.pool.ConnectionPoolEntry) -> None:
    bodies = pooled.info.pop(_PENDING, [])
    if driver_connection is not None:  # otherwise it was lost
        for event in map(orjson.loads, bodies):
            log.info(event["action"], extra={name: event[name] for name in ("job", "project", "actor")})
