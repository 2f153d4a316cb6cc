import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rules.engine.messages import Message
from services.foundations.canonical import canonical, sha256
from services.foundations.store.schema import migrate
from services.use_cases.access.reviews import review
from services.use_cases.audit.job_events import Action, advance
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL, WORKER, Caller
from services.use_cases.jobs.failures import failure
from services.use_cases.jobs.lock import locked
from services.use_cases.jobs.submit import cancel
from services.use_cases.webhooks.deliver import MOST_FAILURES, deliver_due, retry_delay_s, with_work
from services.use_cases.webhooks.manage import add, remove, summaries
from tests.support.stack import free_port
from tests.support.store import Store


@pytest.fixture
def store(new_stack, backend):
    return Store(new_stack(backend))


def deliver(store):
    for webhook in with_work(store.service):
        deliver_due(store.service, webhook)


def retry_now(store):
    store.sql("UPDATE deliveries SET due = 1")
    deliver(store)


def cancelled(store, count=1, project="default"):
    return [cancel(store.service, LOCAL, store.submit(project).id).id for _ in range(count)]


def state(store):
    return [(each.waiting, each.error) for each in summaries(store.database)]


def test_each_ending_and_review_of_the_project_is_sent_signed(store, receiver, new_receiver):
    cancelled(store, project="east")  # before the webhook
    other = new_receiver()
    secret, _ = add(store.database, receiver.url, "east").secret, add(store.database, other.url, "west")
    (done,), (elsewhere,) = store.fill(1, "east"), store.fill(1, "west")
    (withdrawn,), failed = cancelled(store, project="east"), store.submit("east")
    with locked(store.service, failed) as (chain, job):
        advance(chain, job, WORKER, Action.FAILED, failure(Message("no_answer", "There is no answer.")))
    review(store.service, Caller("checker", "east", "reviewer"), done.id, {"decision": "reject", "comment": "細い"})
    store.submit("east")
    assert state(store) == [(4, None), (1, None)]

    deliver(store)
    assert [(each.json["type"], each.job) for each in receiver.posts] == [
        ("job.finished", done.id),
        ("job.cancelled", withdrawn),
        ("job.failed", failed.id),
        ("job.reviewed", done.id),
    ]
    assert [(each.job, each.is_signed_by(secret)) for each in other.posts] == [(elsewhere.id, False)]
    assert len({each.headers["webhook-id"] for each in receiver.posts}) == 4
    for each in receiver.posts:
        event = each.json["data"]
        assert each.is_signed_by(secret)
        assert event.pop("hash") == sha256(canonical(event))
    assert receiver.posts[0].json["data"]["details"]["verdict"] == done.verdict
    assert (with_work(store.service), state(store)) == ([], [(0, None), (0, None)])
    assert verify(store.database).broken is None


def test_a_refused_event_is_retried_as_the_same_message_and_holds_up_no_other(store, receiver):
    add(store.database, receiver.url, "default")
    refused, later = cancelled(store, 2)
    receiver.answer = lambda post: 500 if post.job == refused else 200
    started = time.time()
    deliver(store)
    assert [each.job for each in receiver.accepted] == [later]
    assert state(store) == [(1, "HTTP 500")]
    assert started + 2 <= store.sql("SELECT due FROM deliveries")[0].due <= time.time() + 2

    receiver.answer = lambda _: 200
    retry_now(store)
    assert [each.job for each in receiver.accepted] == [later, refused]
    assert len({(each.headers["webhook-id"], each.body) for each in receiver.posts if each.job == refused}) == 1
    assert state(store) == [(0, None)]


def test_the_retries_back_off_to_a_limit():
    assert [retry_delay_s(attempts) for attempts in (1, 2, 3, 9, 10, 100_000)] == [2, 4, 8, 512, 900, 900]


def test_a_dead_receiver_is_not_flooded_and_its_events_wait_until_it_is_removed(store):
    webhook = add(store.database, f"http://127.0.0.1:{free_port()}/", "default")
    cancelled(store, MOST_FAILURES + 2)
    deliver(store)
    assert store.sql("SELECT sum(attempts) FROM deliveries")[0][0] == MOST_FAILURES
    ((waiting, error),) = state(store)
    assert (waiting, "refused" in error) == (MOST_FAILURES + 2, True)
    remove(store.database, webhook.id)
    deliver_due(store.service, webhook)  # as a worker that had found it just before
    assert store.sql("SELECT * FROM deliveries") == []
    assert verify(store.database).broken is None


def test_senders_at_once_send_each_event_once(store, receiver):
    webhook = add(store.database, receiver.url, "default")
    jobs = cancelled(store, 12)
    with ThreadPoolExecutor(4) as senders:
        list(senders.map(lambda _: deliver_due(store.service, webhook), range(4)))
    assert sorted(each.job for each in receiver.posts) == sorted(jobs)


@pytest.mark.parametrize(
    "damage",
    [
        "SET body = replace(body, 'local', 'other')",
        "SET (body, hash) = (SELECT body, hash FROM events WHERE project = 'west' AND action = 'job.cancelled')",
    ],
    ids=["altered", "of another project"],
)
def test_a_damaged_event_is_never_sent(store, receiver, damage):
    add(store.database, receiver.url, "default")
    (damaged, sound), _ = cancelled(store, 2), cancelled(store, project="west")
    store.drop_triggers()
    store.sql(f"UPDATE events {damage} WHERE job_id = :job AND action = 'job.cancelled'", job=damaged)
    deliver(store)
    retry_now(store)
    assert [each.job for each in receiver.posts] == [sound]
    assert state(store) == [(1, "the event is missing or altered; run `kentei audit verify`")]


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        ("UPDATE webhooks SET url = url || '/other'", "webhook_differs"),
        ("UPDATE webhooks SET secret = 'whsec_AAAA'", "webhook_differs"),
        ("UPDATE webhooks SET project = 'another'", "webhook_without_event"),
        ("DELETE FROM webhooks", "webhook_differs"),
    ],
)
def test_verification_notices_a_changed_webhook(new_stack, receiver, damage, code):
    store = Store(new_stack())
    add(store.database, receiver.url, "default")
    store.sql(damage)
    assert verify(store.database).broken.reason.code == code


KILLED_HALFWAY = """
import os, sqlalchemy as sa
from services.foundations.settings import Settings
from services.foundations.store.database import Database
from services.foundations.store.schema import migrate
database = Database(Settings.from_environment())
sa.event.listen(database.engine, "after_cursor_execute", lambda *a: "TABLE deliveries" in a[2] and os._exit(9))
migrate(database)
"""


def test_the_migration_runs_again_after_it_is_killed(store, receiver):
    store.sql("DROP TABLE deliveries")
    store.sql("DROP TABLE webhooks")
    store.sql("UPDATE alembic_version SET version_num = '0002'")
    assert subprocess.run([sys.executable, "-c", KILLED_HALFWAY], env=store.stack.environment).returncode == 9
    migrate(store.database)
    add(store.database, receiver.url, "default")
    jobs = cancelled(store)
    deliver(store)
    assert [each.job for each in receiver.posts] == jobs
