"""Adds, lists and removes webhooks. Only the command line calls this, so no request can set a URL."""

import secrets
from dataclasses import dataclass

from rules.engine.faults import Fault, refuse_any
from rules.engine.messages import Message
from rules.engine.values import text_fault
from services.foundations.errors import Conflict, NotFound
from services.foundations.store import tables, webhooks
from services.foundations.store.database import Database
from services.foundations.store.webhooks import Webhook
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.webhook_events import ADDED, REMOVED, seal
from services.use_cases.context import LOCAL
from services.use_cases.webhooks.deliver import ACTIONS
from services.use_cases.webhooks.receiver import origin, url_fault, without_credentials
from services.use_cases.webhooks.signature import new_secret

_NOT_FOUND = Message("no_such_webhook", "No webhook has that id or URL.")


@dataclass(frozen=True)
class Summary:
    """These parts of a webhook may be shown."""

    id: str
    project: str
    url: str
    created_at: str
    waiting: int
    error: str | None


def add(database: Database, url: str, project: str) -> Webhook:
    """The webhook is sent the events that follow its own."""
    faults = {"url": url_fault(url), "project": text_fault(project)}
    refuse_any([Fault(field, fault) for field, fault in faults.items() if fault])
    webhook_id, secret = secrets.token_hex(8), new_secret()
    details = {"webhook": webhook_id, "origin": origin(url), "seal": seal(url, secret)}
    with database.write() as connection:
        event = Chain(connection, project).append(LOCAL.name, ADDED, details)
        webhook = Webhook(webhook_id, project, url, secret, event["at"], event["sequence"])
        connection.execute(tables.webhooks.insert(), vars(webhook))
    return webhook


def summaries(database: Database, project: str | None = None) -> list[Summary]:
    with database.snapshot() as connection:
        return [
            Summary(
                each.id,
                each.project,
                without_credentials(each.url),
                each.created_at,
                *webhooks.backlog(connection, each, ACTIONS),
            )
            for each in webhooks.find(connection, project)
        ]


def remove(database: Database, id_or_url: str, project: str | None = None) -> Webhook:
    """Its secret and the deliveries that still wait go with it."""
    with database.write() as connection:
        webhook = _only(webhooks.find(connection, project), id_or_url)
        # This may wait for a worker, so it comes before the project's lock.
        if not connection.execute(tables.webhooks.delete().filter_by(id=webhook.id)).rowcount:
            raise NotFound(_NOT_FOUND)
        details = {"webhook": webhook.id, "origin": origin(webhook.url)}
        Chain(connection, webhook.project).append(LOCAL.name, REMOVED, details)
    return webhook


def _only(known: list[Webhook], id_or_url: str) -> Webhook:
    named = [each for each in known if id_or_url in (each.id, each.url, without_credentials(each.url))]
    if not named:
        raise NotFound(_NOT_FOUND)
    if len(named) > 1:
        ids = [each.id for each in named]
        raise Conflict(
            Message("webhook_url_ambiguous", "Several webhooks have that URL. Give one of these ids: {ids}.", ids=ids)
        )
    return named[0]
