"""Appends events to a project's hash chain, in the transaction of the change that they describe."""

import logging
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import partial
from typing import Any, cast

import orjson
import sqlalchemy as sa

from api_spec.trail import Event, UnsignedReceipt
from rules.engine.json_types import Json
from services.foundations.canonical import canonical, sha256
from services.foundations.store.database import after_commit, insert_if_absent
from services.foundations.store.prepared import Prepared
from services.foundations.store.tables import events, heads

log = logging.getLogger(__name__)
NO_HASH = "0" * 64  # what the first event follows
_OF_PROJECT = heads.c.project == sa.bindparam("name")
_HEAD = Prepared(sa.select(heads.c.sequence, heads.c.hash).where(_OF_PROJECT).with_for_update())
_MOVE_HEAD = Prepared(heads.update().where(_OF_PROJECT))
_APPEND = Prepared(events.insert())


class Chain:
    """Holds the project's lock until the transaction ends, so that its changes happen one at a time."""

    def __init__(self, connection: sa.Connection, project: str) -> None:
        self.connection, self.project = connection, project
        if not (head := _HEAD.rows(connection, name=project)):
            insert_if_absent(connection, heads, project=project, sequence=0, hash=NO_HASH)
            head = _HEAD.rows(connection, name=project)
        [(self._sequence, self._hash)] = head

    def append(self, actor: str, action: str, details: Mapping[str, Any], job: str | None = None) -> Event:
        """Returns the event, with its `hash`. The log gets a line for it once it is committed."""
        event: Json = {
            "project": self.project,
            "sequence": self._sequence + 1,
            "at": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
            "actor": actor,
            "action": action,
            "job": job,
            "details": details,
            "previous": self._hash,
        }
        body = canonical(event)
        self._sequence, self._hash = event["sequence"], sha256(body)
        head = {"sequence": self._sequence, "hash": self._hash}
        _APPEND.change(self.connection, project=self.project, job_id=job, action=action, body=body.decode(), **head)
        _MOVE_HEAD.change(self.connection, name=self.project, **head)
        fields = {"job": job, "project": self.project, "actor": actor}
        after_commit(self.connection, partial(log.info, action, extra=fields))
        return cast(Event, event | {"hash": self._hash})


def receipt_of(event: Event) -> UnsignedReceipt:
    return {"project": event["project"], "sequence": event["sequence"], "hash": event["hash"]}


def event_from(body: str | bytes, digest: str) -> Event:
    return cast(Event, {**orjson.loads(body), "hash": digest})
