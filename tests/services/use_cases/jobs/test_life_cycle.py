import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from queue import Queue

import pytest

from services.foundations.errors import Conflict, TooManyJobs
from services.foundations.store import jobs
from services.job_types.check import CHECK
from services.job_types.registry import JOB_TYPES
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.documents import result_of
from services.use_cases.jobs.submit import cancel
from services.use_cases.jobs.sweep import sweep
from tests.support.stack import until
from tests.support.store import Store

ONCE = ["submitted", "started", "finished"]


@pytest.fixture
def store(new_stack, backend):
    store = Store(new_stack(backend, max_attempts=2, max_waiting_jobs=3))
    yield store
    assert verify(store.database).broken is None


@pytest.fixture
def hold(store, monkeypatch):
    """Starts an attempt and pauses it in mid-computation. Gives its progress callback, and a way to let it end."""
    paused, gates = Queue(), []

    def compute(body, workspace):
        result = CHECK.compute(body, workspace)
        gates.append(gate := threading.Event())
        paused.put((gate, workspace.progress))
        assert gate.wait(60)
        return result

    def start(job):
        attempt = pool.submit(store.run, job)
        gate, progress = paused.get(timeout=60)
        return progress, lambda: gate.set() or attempt.result(60)

    monkeypatch.setitem(JOB_TYPES, "check", replace(CHECK, compute=compute))
    with ThreadPoolExecutor(4) as pool:
        yield start
        for gate in gates:
            gate.set()


def expire(store, job):
    def taken_back():  # a heartbeat may come between the two steps
        store.sql("UPDATE jobs SET due = 0")
        sweep(store.service)
        return store.now(job).status != "running"

    until(taken_back)


def at_once(count, action):
    barrier = threading.Barrier(count)

    def act(_):
        barrier.wait()
        return action()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(act, range(count)))


def test_duplicate_messages_run_a_job_once(store):
    job = store.submit()
    at_once(6, lambda: store.run(job))
    assert (store.run(job).status, store.now(job).attempts) == ("done", 1)
    assert store.actions(job) == ONCE


def test_simultaneous_retries_of_a_request_make_one_job(store):
    assert len({job.id for job in at_once(6, lambda: store.submit(key="k"))}) == 1
    with pytest.raises(Conflict, match="Idempotency-Key"):
        store.submit(mark="other", key="k")


def test_a_key_that_release_0_1_0_stored_in_both_spellings_gives_each_its_own_job(store, monkeypatch):
    with monkeypatch.context() as as_then:
        as_then.setattr(jobs, "with_idempotency_key", lambda *_: None)
        stored = {key: store.submit(mark=key, key=key).id for key in ("k", '"k"')}
    assert {key: store.submit(mark=key, key=key).id for key in stored} == stored


def test_the_limit_of_waiting_jobs_holds_under_a_rush(store):
    with pytest.raises(TooManyJobs):
        at_once(6, store.submit)
    assert store.sql("SELECT count(*) FROM jobs") == [(3,)]


def test_a_job_accepted_while_the_broker_is_down_is_announced_later(store):
    store.broker_is_up = False
    job = store.submit()
    store.sql("UPDATE jobs SET due = 0")
    sweep(store.service)
    store.broker_is_up = True
    sweep(store.service)
    sweep(store.service)
    assert store.messages == [job.id]


def test_a_live_lease_is_renewed_and_left_alone(store, hold):
    job = store.submit()
    progress, release = hold(job)
    first = store.now(job).due
    progress(0.5)
    until(lambda: store.now(job).due > first and store.now(job).progress == 0.5)
    sweep(store.service, everything=True)
    assert release().status == "done"
    assert store.actions(job) == ONCE


@pytest.mark.parametrize("successor", ["waiting", "running", "done"])
def test_the_old_holder_of_an_expired_lease_cannot_store_its_result(store, hold, successor):
    job = store.submit()
    _, release_old = hold(job)
    expire(store, job)
    assert store.messages == [job.id] * 2
    release_new = None if successor == "waiting" else hold(job)[1]
    if successor == "done":
        release_new()
    before = store.actions(job)

    release_old()
    assert store.actions(job) == before
    assert store.sql("SELECT count(*) FROM results") == [(int(successor == "done"),)]

    assert (release_new or hold(job)[1])().status == "done"
    assert store.actions(job) == ["submitted", "started", "requeued", "started", "finished"]


def test_attempts_are_capped(store, hold):
    job = store.submit()
    for _ in range(2):
        _, release = hold(job)
        expire(store, job)
        release()
    job = store.run(job)
    assert (job.status, job.verdict, job.attempts) == ("error", None, 2)
    assert store.actions(job) == ["submitted", "started", "requeued", "started", "failed"]
    with pytest.raises(Conflict, match="2 attempts"):
        result_of(store.service, job)


def test_a_job_cancelled_as_it_ends_stores_nothing(store, hold):
    job = store.submit()
    _, release = hold(job)
    cancel(store.service, LOCAL, job.id)
    assert (release().status, store.now(job).verdict) == ("cancelled", None)
    assert store.actions(job) == ["submitted", "started", "cancelled"]
    assert store.sql("SELECT * FROM results") == []


def test_cancelling_stops_a_computation_that_would_never_end(store, monkeypatch):
    stopped_by = []

    def endless(_body, workspace):
        cancel(store.service, LOCAL, job.id)
        try:
            until(lambda: workspace.progress(0.5), 20)
        except Exception as error:
            stopped_by.append(type(error).__name__)
            raise

    monkeypatch.setitem(JOB_TYPES, "check", replace(CHECK, compute=endless))
    job = store.submit()
    assert store.run(job).status == "cancelled"
    assert stopped_by == ["Interrupted"]


def test_a_cancelled_job_never_starts_and_a_finished_one_cannot_be_cancelled(store):
    (done,), job = store.fill(1), store.submit()
    for _ in range(2):
        cancel(store.service, LOCAL, job.id)
    store.run(job)
    assert store.actions(job) == ["submitted", "cancelled"]
    with pytest.raises(Conflict, match="already ended"):
        cancel(store.service, LOCAL, done.id)


def test_a_computation_that_raises_ends_in_error_without_a_verdict(store, monkeypatch):
    monkeypatch.setitem(JOB_TYPES, "check", replace(CHECK, compute=lambda *_: 1 / 0))
    job = store.run(store.submit())
    assert (job.status, job.verdict) == ("error", None)
    assert "ZeroDivisionError" in job.error
