"""A waiting request is woken when its job ends, and still finds the end if the announcement is lost."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
import redis

from services.foundations.endings import Endings
from services.use_cases.context import LOCAL
from services.use_cases.jobs import find
from services.use_cases.jobs.submit import cancel
from services.use_cases.jobs.sweep import sweep
from services.worker.endings import CHANNEL, EndingsThroughBroker
from tests.support.stack import until
from tests.support.store import Store


@pytest.fixture
def start_waiting():
    pool = ThreadPoolExecutor()
    yield lambda service, job: pool.submit(find.wait_for, service, LOCAL, job, 90)
    pool.shutdown(wait=False)


@pytest.fixture
def no_polling(monkeypatch):
    monkeypatch.setattr(find, "LOOK_AGAIN_S", 1000)


def lose_its_worker(store, job):
    store.sql("UPDATE jobs SET status = 'running', attempts = 1, due = 0")
    sweep(store.service)


ENDS = {
    "done": Store.run,
    "cancelled": lambda store, job: cancel(store.service, LOCAL, job.id),
    "error": lose_its_worker,
}


@pytest.mark.parametrize("status", ENDS)
def test_each_end_wakes_every_request_that_waits(new_stack, start_waiting, no_polling, status):
    store = Store(new_stack(max_attempts=1))
    job = store.submit()
    early = start_waiting(store.service, job)
    ENDS[status](store, job)
    late = start_waiting(store.service, job)  # it read the job before the end
    assert early.result(30).status == late.result(30).status == status


def test_a_worker_in_another_process_wakes_the_request(new_stack, backend, start_waiting, no_polling):
    stack = new_stack(backend)
    stack.options["broker_url"] = f"redis://127.0.0.1:{stack.redis_port}/0"
    stack.start_redis()
    store = Store(stack)
    service = replace(store.service, endings=EndingsThroughBroker(replace(stack.settings, **stack.options)))
    waiting = start_waiting(service, store.submit())
    with redis.Redis("127.0.0.1", stack.redis_port) as broker:
        until(lambda: broker.pubsub_numsub(CHANNEL)[0][1])
    stack.start_worker("--queue", "checks", "--concurrency", 1)
    assert waiting.result(60).status == "done"


def test_the_end_is_found_while_the_broker_is_down(new_stack, start_waiting):
    stack = new_stack()
    store, settings = Store(stack), replace(stack.settings, broker_url=f"redis://127.0.0.1:{stack.redis_port}/0")
    store.service = replace(store.service, endings=EndingsThroughBroker(settings))
    waiting = start_waiting(store.service, job := store.submit())
    assert store.run(job).status == waiting.result(30).status == "done"


def test_an_announcement_does_not_end_a_job(new_stack):
    store = Store(new_stack())
    job, endings = store.submit(), Endings()
    endings.announce(job.id)
    assert find.wait_for(replace(store.service, endings=endings), LOCAL, job, 0.05).status == "queued"
