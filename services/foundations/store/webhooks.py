"""Queries on the webhooks, and on the deliveries that wait for them."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields

import sqlalchemy as sa

from services.foundations.store.tables import deliveries, events, heads, webhooks


@dataclass(frozen=True)
class Webhook:
    id: str
    project: str
    url: str = field(repr=False)  # it may hold a password
    secret: str = field(repr=False)
    created_at: str
    cursor: int


@dataclass(frozen=True)
class Delivery:
    webhook: str
    sequence: int
    attempts: int


_SELECT = sa.select(*(webhooks.c[each.name] for each in fields(Webhook)))
_IS_BEHIND = heads.c.sequence > webhooks.c.cursor
_WITH_HEADS = webhooks.join(heads, heads.c.project == webhooks.c.project)
_HAS_DUE = sa.exists().where(deliveries.c.webhook == webhooks.c.id, deliveries.c.due <= sa.bindparam("now"))
_WITH_WORK = _SELECT.select_from(_WITH_HEADS).where(_IS_BEHIND | _HAS_DUE)


def find(connection: sa.Connection, project: str | None) -> list[Webhook]:
    """Returns the webhooks of one project or of all, oldest first."""
    query = _SELECT if project is None else _SELECT.where(webhooks.c.project == project)
    return [Webhook(*row) for row in connection.execute(query.order_by(webhooks.c.created_at))]


def with_work(connection: sa.Connection, now: float) -> list[Webhook]:
    return [Webhook(*row) for row in connection.execute(_WITH_WORK, {"now": now})]


def collect(connection: sa.Connection, webhook: Webhook, actions: Collection[str]) -> None:
    """Move the cursor to the end of the chain, and make a delivery for each event of these actions that it passes.

    A project's events are committed in order, under its lock, so none can appear behind the cursor later.
    """
    own_row = webhooks.c.id == webhook.id
    query = sa.select(webhooks.c.cursor, heads.c.sequence).select_from(_WITH_HEADS).where(own_row, _IS_BEHIND)
    span = connection.execute(query.with_for_update(of=webhooks, skip_locked=True)).first()
    if span is None:
        return
    passed = sa.select(sa.literal(webhook.id), events.c.sequence, sa.literal(0), sa.literal(0.0)).where(
        _after(webhook.project, span.cursor, actions), events.c.sequence <= span.sequence
    )
    connection.execute(deliveries.insert().from_select(["webhook", "sequence", "attempts", "due"], passed))
    connection.execute(webhooks.update().where(own_row).values(cursor=span.sequence))


def claim(connection: sa.Connection, webhook: Webhook, now: float, until: float) -> Delivery | None:
    """Takes the next delivery that is due. New events come before retries."""
    query = (
        sa.select(deliveries.c.sequence, deliveries.c.attempts)
        .where(deliveries.c.webhook == webhook.id, deliveries.c.due <= now)
        .order_by(deliveries.c.due, deliveries.c.sequence)
    )
    row = connection.execute(query.limit(1).with_for_update(skip_locked=True)).first()
    if row is None:
        return None
    delivery = Delivery(webhook.id, row.sequence, row.attempts + 1)
    connection.execute(deliveries.update().where(_row_of(delivery)).values(attempts=delivery.attempts, due=until))
    return delivery


def finish(connection: sa.Connection, delivery: Delivery) -> None:
    connection.execute(deliveries.delete().where(_row_of(delivery)))


def postpone(connection: sa.Connection, delivery: Delivery, due: float, error: str) -> None:
    connection.execute(deliveries.update().where(_row_of(delivery)).values(due=due, error=error))


def backlog(connection: sa.Connection, webhook: Webhook, actions: Collection[str]) -> tuple[int, str | None]:
    """Returns how many events are not delivered yet, and why the newest one that failed did so."""
    own = deliveries.c.webhook == webhook.id
    ahead = _after(webhook.project, webhook.cursor, actions)
    counts = (connection.execute(sa.select(sa.func.count()).where(each)).scalar_one() for each in (own, ahead))
    errors = sa.select(deliveries.c.error).where(own, deliveries.c.error.is_not(None))
    return sum(counts), connection.scalar(errors.order_by(deliveries.c.sequence.desc()).limit(1))


def _after(project: str, cursor: int, actions: Collection[str]) -> sa.ColumnElement[bool]:
    return (events.c.project == project) & (events.c.sequence > cursor) & events.c.action.in_(actions)


def _row_of(delivery: Delivery) -> sa.ColumnElement[bool]:
    return (deliveries.c.webhook == delivery.webhook) & (deliveries.c.sequence == delivery.sequence)
