from concurrent.futures import ThreadPoolExecutor

import pytest

from rules.registry import kinds
from services.use_cases.audit.job_events import Action, advance
from services.use_cases.audit.verify import verify
from services.use_cases.context import LOCAL
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.lock import locked
from services.use_cases.jobs.sweep import sweep
from tests.support.analyses import long_analysis, upload
from tests.support.stack import until
from tests.support.store import Store


@pytest.mark.parametrize("server", ["waitress", "gunicorn"])
def test_a_waiting_request_is_answered(new_stack, server):
    stack = new_stack()
    stack.start_gunicorn() if server == "gunicorn" else stack.start_server("--no-worker")
    body = {"members": [kinds()["timber_brb"].example]}
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(stack.http.post, "/v1/checks", json=body, headers={"Prefer": "wait=300"})
        until(lambda: Store(stack).sql("SELECT id FROM jobs"))
        stack.server.terminate()
        assert (waiting.result().status_code, waiting.result().json()["status"]) == (202, "queued")
    assert stack.server.wait(60) == 0


@pytest.mark.parametrize("layout", ["sqlite", "postgresql", "server with Redis"])
def test_a_long_analysis_is_handed_back_and_loses_no_attempt(new_stack, layout):
    stack = new_stack("sqlite" if layout == "sqlite" else "postgresql", max_attempts=2, stop_grace_s=0.1)
    if layout == "server with Redis":
        stack.start_redis()
        stack.start_server()
    else:
        stack.start()
    store = Store(stack)
    body = long_analysis(upload(stack.http)["id"]) | {"free_vibration_s": 100}
    job = get_job(store.service, LOCAL, stack.http.post("/v1/analyses", json=body).json()["id"])
    until(lambda: store.now(job).progress, 120)
    worker = stack.worker or stack.server
    worker.terminate()
    assert worker.wait(60) == 0
    assert store.actions(job) == ["submitted", "started", "requeued"]

    for status in ("queued", "error"):  # it still takes two lost workers to end it
        with locked(store.service, job) as (chain, held):
            advance(chain, held, "worker", Action.STARTED, {"attempt": held.attempts + 1}, due=0)
        sweep(store.service)
        assert store.now(job).status == status
    assert verify(store.database).broken is None


def test_a_short_job_finishes(new_stack, backend):
    stack = new_stack(backend, stop_grace_s=100).start()
    store = Store(stack)
    body = long_analysis(upload(stack.http)["id"], motions=8)
    job = get_job(store.service, LOCAL, stack.http.post("/v1/analyses", json=body).json()["id"])
    until(lambda: store.now(job).status != "queued")
    worker = stack.worker or stack.server
    worker.terminate()
    assert worker.wait(120) == 0
    assert store.actions(job) == ["submitted", "started", "finished"]
