"""Clients keep submitting while every part of an installation is killed, cut off or frozen in turn."""

import os
import random
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
import redis
import requests
import sqlalchemy as sa

from rules.registry import kinds
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.verify import verify
from services.use_cases.webhooks import manage as webhooks
from tests.support.needs import need
from tests.support.receiver import Receiver
from tests.support.stack import Http, until
from tests.support.store import Store

JOBS = int(os.environ.get("KENTEI_TEST_FAULT_JOBS", 120))
ROUNDS = max(1, JOBS // 600)
PROJECTS = ("east", "west")
CLIENTS = 5
RUNNING = "SELECT id FROM jobs WHERE status = 'running'"
OTHERS = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid() AND usename IS NOT NULL"


def request_of(number):
    """No two are alike, so a result stored under the wrong job shows."""
    rng = random.Random(number)
    examples = [kind.example for kind in kinds().values()]
    members = [rng.choice(examples) | {"mark": f"M{number}-{index}"} for index in range(rng.randint(1, 4))]
    return {"project": rng.choice(PROJECTS), "members": members}


def children_of(process):
    children = []
    for thread in Path(f"/proc/{process.pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):  # the thread of a webhook is short-lived
            children += map(int, (thread / "children").read_text().split())
    return children


@pytest.fixture
def receivers():
    """One for each project. They answer slowly, so that faults hit deliveries, and refuse some at first."""
    seen = set()

    def answer(post):
        is_refused = post.job not in seen and len(seen) % 5 == 0
        seen.add(post.job)
        time.sleep(0.05)
        return 503 if is_refused else 204

    with Receiver(answer) as east, Receiver(answer) as west:
        yield dict(zip(PROJECTS, (east, west), strict=True))


class Storm:
    """Each fault returns how many jobs, messages, requests or transactions it is known to have hit."""

    def __init__(self, stack, clients):
        self.stack, self.store, self.clients = stack, Store(stack), clients
        self.submissions, self.refusals, self.workers = [], [], []
        stack.start_redis()
        self.add_worker()
        stack.start_server("--no-worker")

    def add_worker(self):
        self.workers.append(self.stack.start_worker("--queue", "checks", "--concurrency", 2))

    def feed(self, count):
        for _ in range(count):
            self.submissions.append(self.clients.submit(self.submit, len(self.submissions)))

    def submit(self, number):
        def attempt():
            try:
                answer = http.post("/v1/checks", json=request_of(number), headers={"Idempotency-Key": f"key-{number}"})
            except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                self.refusals.append(("no answer", number))
                return time.sleep(0.2)
            if answer.status_code == 503:
                return self.refusals.append(("503", number))
            assert answer.status_code == 202, answer.text
            return answer.json()["id"]

        with Http(self.stack.url) as http:
            job_id = until(attempt)
            if number % 10 == 0:  # as if the answer had been lost
                assert until(attempt) == job_id
        return job_id

    def strike(self, victims, blow):
        """Once the query or function finds victims. The projects' locks keep them from getting away meanwhile."""

        def attempt():
            if self.submissions[-1].done():
                self.feed(CLIENTS)
            with self.stack.database.write() as connection:
                for project in PROJECTS:
                    Chain(connection, project)
                found = victims() if callable(victims) else connection.scalars(sa.text(victims)).all()
                if found:
                    blow(connection)
                return found

        return until(attempt)

    def taken_over(self, job_ids):
        for job_id in job_ids:
            assert self.stack.ended(job_id)["status"] == "done"
        query = "SELECT count(DISTINCT job_id) FROM events WHERE action = 'job.requeued' AND job_id = ANY(:ids)"
        return self.store.sql(query, ids=job_ids)[0][0]

    def kill_children(self):
        def blow(_):
            for pid in [pid for worker in self.workers for pid in children_of(worker)]:
                os.kill(pid, signal.SIGKILL)

        return self.taken_over(self.strike(RUNNING, blow))

    def kill_workers(self):
        running = self.strike(RUNNING, lambda _: [self.stack.kill(worker) for worker in self.workers])
        self.workers.clear()
        self.add_worker()
        return self.taken_over(running)

    def freeze_workers(self):
        frozen = list(self.workers)
        running = self.strike(RUNNING, lambda _: [os.killpg(worker.pid, signal.SIGSTOP) for worker in frozen])
        self.add_worker()
        count = self.taken_over(running)
        for worker in frozen:
            os.killpg(worker.pid, signal.SIGCONT)
        return count

    def kill_redis(self):
        with redis.Redis("127.0.0.1", self.stack.redis_port) as broker:
            lost = self.strike(lambda: broker.llen("checks"), lambda _: self.stack.kill(self.stack.redis))
        self.stack.start_redis()
        return lost

    def kill_api(self):
        before = len(self.refusals)
        self.strike(lambda: not self.submissions[-1].done(), lambda _: self.stack.kill(self.stack.server))
        self.feed(1)
        self.stack.start_server("--no-worker")
        return len({number for _, number in self.refusals[before:]})

    def cut_connections(self):
        cut = sa.text(f"SELECT pg_terminate_backend(pid) {OTHERS}")
        return len(self.strike(f"SELECT pid {OTHERS} AND xact_start IS NOT NULL", lambda db: db.execute(cut)))

    def settle(self):
        """The id that each client was given, once no job is left unfinished."""
        accepted = [submission.result() for submission in self.submissions]
        until(lambda: not self.store.sql("SELECT 1 FROM jobs WHERE status IN ('queued', 'running') LIMIT 1"), 120)
        return accepted


FAULTS = (
    Storm.kill_children,
    Storm.kill_workers,
    Storm.freeze_workers,
    Storm.kill_redis,
    Storm.kill_api,
    Storm.cut_connections,
)


def test_every_accepted_job_has_exactly_one_result_and_reaches_its_webhook(new_stack, receivers):
    need(Path("/proc/thread-self/children").exists(), "Linux")
    stack, rng, hits = new_stack("postgresql", lease_s=2), random.Random(6), Counter()
    plan = [fault for _ in range(ROUNDS) for fault in rng.sample(FAULTS, len(FAULTS))]
    secrets = {project: webhooks.add(stack.database, each.url, project).secret for project, each in receivers.items()}
    clients = ThreadPoolExecutor(CLIENTS)
    try:
        storm = Storm(stack, clients)
        for fault in plan:
            storm.feed(-(-JOBS // len(plan)))
            hit = fault(storm)
            assert hit, f"{fault.__name__} hit nothing"
            hits[fault.__name__] += hit
            accepted = storm.settle()
            assert all(worker.poll() is None for worker in storm.workers), stack.log
    finally:
        clients.shutdown(cancel_futures=True)

    sql = storm.store.sql
    assert len(set(accepted)) == len(accepted) >= JOBS
    assert dict(sql("SELECT id, status FROM jobs")) == dict.fromkeys(accepted, "done")
    assert Counter(job for (job,) in sql("SELECT job_id FROM events WHERE action = 'job.finished'")) == Counter(
        accepted
    )
    results = dict(sql("SELECT job_id, body::json -> 'members' FROM results"))
    for number, job_id in enumerate(accepted):
        assert [each["mark"] for each in results[job_id]] == [each["mark"] for each in request_of(number)["members"]]
    until(lambda: not any(each.waiting for each in webhooks.summaries(stack.database)), 120)
    for project, receiver in receivers.items():
        own = {job_id for number, job_id in enumerate(accepted) if request_of(number)["project"] == project}
        assert {post.job for post in receiver.accepted} == {post.job for post in receiver.posts} == own
        assert len({post.headers["webhook-id"] for post in receiver.posts}) == len(own)
        assert all(post.is_signed_by(secrets[project]) for post in receiver.posts)
    trail = verify(stack.database)
    assert trail.broken is None
    retries = Counter(reason for reason, _ in storm.refusals)
    print(f"{len(accepted)} jobs, {len(plan)} faults, {trail.events} events; hit {dict(hits)}; retried {dict(retries)}")
    posts = sum(len(each.posts) for each in receivers.values())
    taken = sum(len(each.accepted) for each in receivers.values())
    print(f"{posts} webhook messages: {posts - taken} refused, {taken - len(accepted)} repeated")
