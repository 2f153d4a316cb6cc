"""Delivers a project's events to a webhook, at least once. No transaction is open while a receiver is called."""

import logging
import time

import orjson
import sqlalchemy as sa

from api_spec.trail import Event
from services.foundations.canonical import sha256
from services.foundations.store import webhooks
from services.foundations.store.tables import events
from services.foundations.store.webhooks import Delivery, Webhook
from services.use_cases.audit.chain import event_from
from services.use_cases.audit.job_events import Action
from services.use_cases.context import Service
from services.use_cases.jobs.lease import stopping
from services.use_cases.webhooks.receiver import TIMEOUT_S, NotDelivered, post
from services.use_cases.webhooks.signature import signed_headers

log = logging.getLogger(__name__)
ACTIONS = (Action.FINISHED, Action.FAILED, Action.CANCELLED, Action.REVIEWED)
FIRST_RETRY_S, LONGEST_RETRY_S = 2, 900
MOST_FAILURES = 10  # in one call, so that a long backlog does not flood a receiver that is down


def with_work(service: Service) -> list[Webhook]:
    """Returns the webhooks whose project has new events, or that have a retry due."""
    with service.database.read() as connection:
        return webhooks.with_work(connection, time.time())


def deliver_due(service: Service, webhook: Webhook) -> None:
    """Sends what is due, one event at a time. Any number of processes may do this at once."""
    failures = 0
    while failures < MOST_FAILURES and not stopping.is_set() and (delivery := _claim(service, webhook)):
        try:
            _send(webhook, _intact_event(service, webhook.project, delivery.sequence))
        except NotDelivered as error:
            failures += 1
            with service.database.write() as connection:
                webhooks.postpone(connection, delivery, time.time() + retry_delay_s(delivery.attempts), str(error))
            where = {"project": webhook.project}
            log.warning("event %s did not reach the webhook %s: %s", delivery.sequence, webhook.id, error, extra=where)
        else:
            with service.database.write() as connection:
                webhooks.finish(connection, delivery)


def retry_delay_s(attempts: int) -> int:
    return min(FIRST_RETRY_S << (attempts - 1), LONGEST_RETRY_S)


def _claim(service: Service, webhook: Webhook) -> Delivery | None:
    """If this process dies, the delivery becomes due again when its lease ends."""
    lease_s = min(service.settings.lease_s, TIMEOUT_S + 5)
    with service.database.write() as connection:
        webhooks.collect(connection, webhook, ACTIONS)
        now = time.time()
        return webhooks.claim(connection, webhook, now, until=now + lease_s)


def _intact_event(service: Service, project: str, sequence: int) -> Event:
    with service.database.read() as connection:
        row = connection.execute(sa.select(events).filter_by(project=project, sequence=sequence)).first()
    try:
        if row and sha256(row.body) == row.hash:
            event = event_from(row.body, row.hash)
            # The hash covers the body, but not the columns by which the event was found.
            if (event["project"], event["sequence"]) == (project, sequence) and event["action"] in ACTIONS:
                return event
    except (ValueError, TypeError, KeyError):
        pass
    raise NotDelivered("the event is missing or altered; run `kentei audit verify`")


def _send(webhook: Webhook, event: Event) -> None:
    body = orjson.dumps({"type": event["action"], "timestamp": event["at"], "data": event})
    headers = signed_headers(webhook.secret, f"msg_{webhook.id}_{event['hash']}", int(time.time()), body)
    post(webhook.url, headers | {"Content-Type": "application/json", "User-Agent": "kentei"}, body)
