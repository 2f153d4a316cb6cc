"""Names the events that add and remove webhooks, and checks that the table of webhooks matches them."""

from collections.abc import Iterator

import orjson
import sqlalchemy as sa

from rules.engine.messages import Message
from services.foundations.canonical import sha256
from services.foundations.store import webhooks
from services.foundations.store.tables import events

ADDED, REMOVED = "webhook.added", "webhook.removed"
_WITHOUT_WEBHOOK = Message("event_without_webhook", "the event describes no webhook")
_WITHOUT_EVENT = Message("webhook_without_event", "the webhook {webhook} has no event in the audit trail")
_DIFFERS = Message("webhook_differs", "the webhook {webhook} is missing or differs from its event")


def seal(url: str, secret: str) -> str:
    """Lets verification notice another URL or secret. The secret is random, so neither can be guessed from it."""
    return sha256(f"kentei webhook {secret} {url}")


def webhook_breaks(connection: sa.Connection, project: str | None) -> Iterator[tuple[str, int | None, None, Message]]:
    """Yields the project, event, job and reason of each disagreement."""
    scope = {} if project is None else {"project": project}
    changes = sa.select(events).filter_by(**scope).where(events.c.action.in_([ADDED, REMOVED]))
    expected: dict[tuple[str, str], tuple[int, str]] = {}
    for row in connection.execute(changes.order_by(events.c.project, events.c.sequence)).all():
        try:
            details = orjson.loads(row.body)["details"]
            if row.action == ADDED:
                expected[row.project, details["webhook"]] = row.sequence, details["seal"]
            else:
                del expected[row.project, details["webhook"]]
        except (ValueError, TypeError, KeyError):
            yield row.project, row.sequence, None, _WITHOUT_WEBHOOK
    stored = {(each.project, each.id): seal(each.url, each.secret) for each in webhooks.find(connection, project)}
    for (owner, webhook_id), (sequence, sealed) in expected.items():
        if stored.pop((owner, webhook_id), None) != sealed:
            yield owner, sequence, None, _DIFFERS.filled(webhook=webhook_id)
    for owner, webhook_id in stored:
        yield owner, None, None, _WITHOUT_EVENT.filled(webhook=webhook_id)
