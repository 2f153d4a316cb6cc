"""PostgreSQL never times out a process that freezes while it sends, so nothing large may be sent under a lock."""

from contextlib import contextmanager
from dataclasses import replace

import pytest
import sqlalchemy as sa

from services.files.uploads import SCHEDULE, Upload
from services.foundations.errors import Conflict, TooManyJobs
from services.foundations.store.database import Database
from services.job_types.check import CHECK
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import cancel, submit
from services.use_cases.jobs.sweep import sweep
from services.use_cases.records import upload
from tests.support.analyses import READING, RECORD
from tests.support.store import Store
from tests.support.uploads import brace, schedule

LARGE = 2000


@pytest.fixture
def store(new_stack):
    return Store(new_stack("postgresql", max_waiting_jobs=2))


@contextmanager
def before_each_large_value(store, action):
    """Calls `action(statement)` at the point where a process could freeze."""

    def look(_connection, _cursor, statement, parameters, *_):
        values = (getattr(value, "obj", value) for value in parameters.values())  # psycopg wraps bytes
        if any(isinstance(value, str | bytes) and len(value) > LARGE for value in values):
            action(statement)

    sa.event.listen(store.database.engine, "before_cursor_execute", look)
    yield
    sa.event.remove(store.database.engine, "before_cursor_execute", look)


def submit_schedule(store, mark, key=None):
    content = schedule(*(brace(f"{mark}{number}") for number in range(30)))
    return submit(store.service, LOCAL, CHECK, {}, key, {SCHEDULE: Upload("braces.csv", content)})


def test_the_project_is_not_locked_while_a_large_value_is_sent(store):
    store.fill(1)
    free = []
    with before_each_large_value(store, lambda _: free.append(store.sql("SELECT 1 FROM heads FOR UPDATE SKIP LOCKED"))):
        assert store.run(submit_schedule(store, "梁¥")).status == "done"
        upload(store.service, LOCAL, RECORD, **READING)
    assert free == [[(1,)]] * 6  # a schedule, an input, a result, its rows, a record and its samples
    assert verify(store.database).broken is None


def test_a_refused_request_leaves_no_file(store):
    submit_schedule(store, "A", "key"), store.submit()
    with pytest.raises(Conflict, match="Idempotency-Key"):
        submit_schedule(store, "B", "key")
    with pytest.raises(TooManyJobs):
        submit_schedule(store, "C")
    assert store.sql("SELECT count(*) FROM files") == [(1,)]


@pytest.mark.parametrize(("meanwhile", "results"), [("cancelled", 0), ("done", 1)])
def test_a_result_that_is_overtaken_on_its_way_is_not_stored(store, meanwhile, results):
    job, seen = store.submit(), []

    def overtake(_):
        if seen:
            return
        seen.append(job)
        if meanwhile == "cancelled":
            cancel(store.service, LOCAL, job.id)
        while not store.now(job).ended:  # a heartbeat may save the lease
            store.sql("UPDATE jobs SET due = 0")
            sweep(store.service)
            store.run(job)

    with before_each_large_value(store, overtake):
        assert store.run(job).status == meanwhile
    assert store.actions(job).count("finished") == len(store.sql("SELECT 1 FROM results")) == results
    assert store.now(job).attempts == 1 + results
    assert verify(store.database).broken is None


def test_a_result_that_is_already_there_is_not_taken_for_the_jobs_own(store):
    job = store.submit()
    store.sql("INSERT INTO results VALUES (:job, '{}')", job=job.id)
    assert (store.run(job).status, store.now(job).verdict) == ("error", None)


def test_a_sweep_goes_on_past_a_project_whose_lock_it_cannot_get(store):
    held, free = store.submit("held"), store.submit("free")
    store.sql("UPDATE jobs SET status = 'running', due = 0")
    store.messages.clear()
    url = sa.make_url(store.stack.settings.database_url).update_query_dict({"options": "-c lock_timeout=50"})
    impatient = Database(replace(store.stack.settings, database_url=url.render_as_string(hide_password=False)))
    with store.database.write() as connection:
        Chain(connection, held.project)
        sweep(replace(store.service, database=impatient))
    impatient.engine.dispose()
    assert store.messages == [free.id]
