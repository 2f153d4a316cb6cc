"""One fault at a time: what a client is told, what is stored, and whether the service comes back."""

import resource
import shutil
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sqlalchemy as sa

from rules.registry import kinds
from services.foundations.errors import Unavailable
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.verify import verify
from tests.faults.relay import Relay
from tests.support.needs import need
from tests.support.stack import KENTEI, Http, until
from tests.support.store import Store

MEMBER = kinds()["timber_brb"].example


def post(http, key, members=(MEMBER,), project="default"):
    body = {"project": project, "members": members}
    return http.post("/v1/checks", json=body, headers={"Idempotency-Key": key}, timeout=20)


def assert_runs(stack, answer):
    assert answer.status_code == 202, answer.text
    assert stack.ended(answer.json()["id"])["status"] == "done"


def assert_unavailable(answer):
    assert (answer.status_code, answer.headers["Content-Type"]) == (503, "application/problem+json")
    assert "Retry-After" in answer.headers


def assert_holds_only(stack, finished):
    counts = [Store(stack).sql(f"SELECT count(*) FROM {table}")[0][0] for table in ("jobs", "inputs", "results")]
    assert counts == [finished] * 3
    assert verify(stack.database).as_json() == {"valid": True, "events": 3 * finished}


def test_jobs_are_accepted_while_redis_is_frozen_or_down(new_stack):
    stack = new_stack("postgresql", lease_s=2).start()
    assert_runs(stack, post(stack.http, "before"))

    stack.redis.send_signal(signal.SIGSTOP)
    frozen = post(stack.http, "frozen")
    assert stack.http.get(frozen.headers["Location"]).json()["status"] == "queued"
    stack.redis.send_signal(signal.SIGCONT)
    assert_runs(stack, frozen)

    stack.kill(stack.redis)
    down = post(stack.http, "down")
    assert stack.http.get(down.headers["Location"]).json()["status"] == "queued"
    stack.start_redis()
    assert_runs(stack, down)
    assert_holds_only(stack, 3)
    print(f"accepted in {frozen.elapsed.total_seconds():.2f} s frozen, {down.elapsed.total_seconds():.2f} s down")


def test_a_busy_worker_goes_on_after_its_job_ends_while_redis_is_down(new_stack):
    stack = new_stack("postgresql", lease_s=30)
    stack.start_redis()
    stack.start_server("--no-worker")
    first, store = post(stack.http, "before"), Store(stack)
    waits_for_lock = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
    with stack.database.write() as connection:
        connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = 0"))
        Chain(connection, "default")  # holds the worker's only process in its job
        stack.start_worker("--queue", "checks", "--concurrency", 1)
        until(lambda: store.sql(waits_for_lock))
        stack.kill(stack.redis)
    assert_runs(stack, first)
    time.sleep(0.5)  # for the worker to acknowledge the message, in vain
    stack.start_redis()
    assert_runs(stack, post(stack.http, "after"))


def test_without_the_database_the_answer_is_503_until_it_returns(new_stack):
    stack = new_stack("postgresql", lease_s=10)
    url = sa.make_url(stack.options["database_url"])
    relay = Relay(url.host, url.port or 5432)
    stack.options["database_url"] = url.set(host="127.0.0.1", port=relay.port).render_as_string(hide_password=False)
    relay.open()
    try:
        stack.start()
        first = post(stack.http, "before")
        assert_runs(stack, first)

        # Stop the submission at its last insert, with its event and its job already written.
        with ThreadPoolExecutor(1) as client, stack.database.write() as connection:
            connection.execute(sa.text("LOCK TABLE inputs"))
            halfway = client.submit(post, stack.http, "during")
            waiting = sa.text("SELECT 1 FROM pg_locks WHERE relation = 'inputs'::regclass AND NOT granted")
            until(lambda: connection.scalar(waiting))
            relay.close()
        assert_unavailable(halfway.result())
        assert_unavailable(post(stack.http, "during"))
        for path in "/readyz", "/v1/jobs", "/v1/audit/verify", first.headers["Location"]:
            assert_unavailable(stack.http.get(path))
        assert stack.http.get("/healthz").status_code == 200
        assert_holds_only(stack, 1)

        relay.open()
        assert_runs(stack, post(stack.http, "during"))
        assert_holds_only(stack, 2)
    finally:
        relay.close()


def test_on_a_full_disk_the_answer_is_503_until_there_is_room(new_stack):
    need(hasattr(resource, "prlimit"), "Linux")
    stack = new_stack().start()
    assert_runs(stack, post(stack.http, "before"))
    journal = Path(f"{stack.settings.sqlite_file}-wal").stat().st_size
    _, most = usual = resource.prlimit(stack.server.pid, resource.RLIMIT_FSIZE)
    for room in 0, 10_000, 60_000:  # the write fails at its start, or part of the way through
        resource.prlimit(stack.server.pid, resource.RLIMIT_FSIZE, (journal + room, most))
        assert_unavailable(post(stack.http, "during", [MEMBER] * 300))
        assert stack.http.get("/v1/jobs").status_code == 200
        assert_holds_only(stack, 1)
    large = stack.http.post("/v1/checks", json={"members": [MEMBER] * 3000})  # the server spools this one to disk
    assert large.status_code == 503
    resource.prlimit(stack.server.pid, resource.RLIMIT_FSIZE, usual)
    assert_runs(stack, post(stack.http, "during", [MEMBER] * 300))
    assert_holds_only(stack, 2)


def test_a_process_frozen_in_a_transaction_loses_the_projects_lock(new_stack):
    stack = new_stack("postgresql", lease_s=1)
    with pytest.raises(Unavailable), stack.database.write() as connection:
        Chain(connection, "default").append("frozen", "never.stored", {})
        Store(stack).fill(1)
    assert_holds_only(stack, 1)


def test_a_job_that_always_kills_its_worker_ends_as_error(new_stack, backend):
    stack = new_stack(backend, lease_s=1, max_attempts=2)
    # The processes start in this folder, and so find the pack as if it were installed.
    shutil.copy(Path(__file__).with_name("fatal_pack.py"), stack.folder)
    (metadata := stack.folder / "fatal_pack-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: fatal-pack\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[kentei.rule_packs]\nfatal = fatal_pack:PACK\n")
    stack.start_server("--no-worker")
    answer = post(stack.http, "fatal", [{"kind": "fatal", "mark": "F1", "force_kn": 1}])
    assert answer.status_code == 202, answer.text
    if backend == "sqlite":
        stack.kill(stack.server)
        for _ in range(2):  # the embedded worker takes its server with it
            assert stack.spawn(*KENTEI, "serve", "--port", stack.port).wait(60) == 1
        stack.start_server()
    else:
        stack.start_redis()
        stack.start_worker("--queue", "checks", "--concurrency", 1)

    job = stack.ended(answer.json()["id"])
    assert (job["status"], job["verdict"]) == ("error", None)
    assert "2 attempts" in job["error"]
    assert_runs(stack, post(stack.http, "after"))
    assert verify(stack.database).broken is None


def test_twenty_clients_with_one_key_make_one_job(running):
    start = threading.Barrier(20)

    def race(key):
        with Http(running.url) as http:
            start.wait(60)
            return post(http, key, project="one-key")

    with ThreadPoolExecutor(20) as clients:
        for key in "in a new project", "in a project with a chain":
            answers = list(clients.map(race, [key] * 20))
            assert {answer.status_code for answer in answers} == {202}
            assert len({answer.json()["id"] for answer in answers}) == 1
            assert_runs(running, answers[0])
    assert verify(running.database, "one-key").as_json() == {"valid": True, "events": 6}
