from dataclasses import replace

import pytest
import sqlalchemy as sa

from services.files.uploads import MODEL, Upload
from services.job_types.check import CHECK
from services.job_types.cyclic_test import CYCLIC_TEST
from services.job_types.queues import SMALL_MODEL_BYTES
from services.use_cases.audit.chain import Chain
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from services.use_cases.jobs.sweep import sweep
from tests.support.analyses import long_analysis, upload
from tests.support.stack import until
from tests.support.store import Store
from tests.support.uploads import brace, st_bridge

PLAIN = {"members": [brace("B1")]}
CYCLIC = {"member": brace("B1"), "sine": {"amplitude_mm": 10, "cycles": 2}}
SMALL_MODEL = st_bridge("B1")
LARGE_MODEL = SMALL_MODEL + b" " * SMALL_MODEL_BYTES


def submit_model(store, content, **options):
    return submit(store.service, LOCAL, CHECK, options, uploads={MODEL: Upload("bay.stb", content)})


def start_as_compose_does(stack):
    """The flags are those of release 0.1.0."""
    stack.start_redis()
    for queue in "checks", "analyses":
        stack.start_worker("--queue", queue, "--concurrency", 2)
    stack.start_server("--no-worker")


def test_a_sweep_announces_each_job_on_the_queue_that_it_was_submitted_to(new_stack, backend):
    store, queues = Store(new_stack(backend)), []
    store.service = replace(store.service, wake=lambda queue, job_id: not queues.append((job_id, queue)))
    expected = {
        (quick := store.submit()).id: "checks",
        submit(store.service, LOCAL, CYCLIC_TEST, CYCLIC).id: "analyses.short",
        submit_model(store, SMALL_MODEL).id: "analyses.short",
        (slow := submit_model(store, LARGE_MODEL)).id: "analyses",
    }
    sweep(store.service, everything=True)
    assert queues == [*expected.items()] * 2

    store.drop_triggers()
    store.sql("UPDATE events SET body = '{}' WHERE job_id = :job", job=quick.id)
    queues.clear()
    sweep(store.service, everything=True)
    assert (slow.id, "analyses") in queues


def test_checks_small_models_and_cyclic_tests_do_not_wait_behind_analyses(new_stack, backend):
    stack = new_stack(backend)
    stack.start() if backend == "sqlite" else start_as_compose_does(stack)
    body = long_analysis(upload(stack.http)["id"])
    ids = [stack.http.post("/v1/analyses", json=body).json()["id"] for _ in range(3)]

    def statuses():
        return sorted(stack.http.get(f"/v1/jobs/{job_id}").json()["status"] for job_id in ids)

    until(lambda: statuses() == ["queued", "running", "running"])
    others = [
        stack.http.post("/v1/checks", json=PLAIN),
        stack.http.post("/v1/checks", files={MODEL: ("bay.stb", SMALL_MODEL)}),
        stack.http.post("/v1/cyclic-tests", json=CYCLIC),
    ]
    assert [stack.ended(answer.json()["id"], 120)["status"] for answer in others] == ["done"] * 3
    assert statuses() == ["queued", "running", "running"]


@pytest.mark.parametrize("workers", ["embedded", "celery"])
def test_a_plain_check_does_not_wait_behind_models_and_cyclic_tests(new_stack, workers):
    """Their project's lock keeps their workers busy for as long as the test needs."""
    stack = new_stack("postgresql")
    store, waiting = Store(stack), "SELECT 1 FROM pg_stat_activity WHERE datname = :name AND wait_event_type = 'Lock'"
    slow = [submit(store.service, LOCAL, CYCLIC_TEST, CYCLIC | {"project": "held"}) for _ in range(2)]
    slow += [submit_model(store, content, project="held") for content in (SMALL_MODEL, LARGE_MODEL, LARGE_MODEL)]
    stack.options["database_url"] += "?options=-c%20lock_timeout%3D0"
    with stack.database.write() as connection:
        connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = 0"))
        Chain(connection, "held")
        if workers == "celery":
            start_as_compose_does(stack)
        else:
            del stack.options["broker_url"]
            stack.start_server()
        until(lambda: len(store.sql(waiting, name=stack.name)) == 4)
        assert stack.ended(stack.http.post("/v1/checks", json=PLAIN).json()["id"])["status"] == "done"
    assert {stack.ended(job.id, 120)["status"] for job in slow} == {"done"}
