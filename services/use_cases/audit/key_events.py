"""Names the events that make and revoke keys, and checks that the table of keys matches them."""

from collections.abc import Iterator
from typing import Any

import orjson
import sqlalchemy as sa

from rules.engine.messages import Message
from services.foundations.canonical import sha256
from services.foundations.store.tables import events, keys

CREATED, REVOKED = "key.created", "key.revoked"


def seal(digest: str) -> str:
    """Returns what the trail records of a key's hash. It is enough to notice that the hash in its row was replaced."""
    return sha256(f"kentei key {digest}")


def key_breaks(connection: sa.Connection, project: str | None) -> Iterator[tuple[str, int | None, None, Message]]:
    """Yields the project, event, job and reason of each disagreement."""
    scope = {} if project is None else {"project": project}
    changes = sa.select(events).filter_by(**scope).where(events.c.action.in_([CREATED, REVOKED]))
    expected: dict[str, dict[str, Any]] = {}
    places: dict[str, tuple[str, int]] = {}
    for row in connection.execute(changes.order_by(events.c.project, events.c.sequence)).all():
        try:
            event = orjson.loads(row.body)
            key_id = event["details"]["key"]
            if row.action == CREATED:
                expected[key_id] = {name: event["details"][name] for name in ("name", "role", "seal")}
                expected[key_id] |= {"project": row.project, "created_at": event["at"], "revoked_at": None}
            else:
                expected[key_id]["revoked_at"] = event["at"]
            places[key_id] = row.project, row.sequence
        except (ValueError, TypeError, KeyError):
            yield row.project, row.sequence, None, Message("event_without_key", "the event describes no key")
    for key in connection.execute(sa.select(keys).filter_by(**scope)).all():
        stored = key._asdict() | {"seal": seal(key.sha256)}
        if key.id not in expected:
            yield (
                key.project,
                None,
                None,
                Message("key_without_event", "the key {key} has no event in the audit trail", key=key.id),
            )
        elif differing := [name for name, value in expected.pop(key.id).items() if stored[name] != value]:
            yield (
                *places[key.id],
                None,
                Message(
                    "key_differs", "the {fields} of the key {key} differs from its events", fields=differing, key=key.id
                ),
            )
    for key_id in expected:
        yield *places[key_id], None, Message("key_missing", "the key {key} is missing", key=key_id)
