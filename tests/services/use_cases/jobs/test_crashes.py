import sqlalchemy as sa

from services.use_cases.audit.chain import Chain
from services.use_cases.audit.verify import verify
from tests.support.stack import KENTEI, until
from tests.support.store import Store


def kill_in_mid_job(stack, *processes):
    """The ids of the jobs left running. The project's lock keeps any from ending between the look and the kill."""

    def attempt():
        with stack.database.write() as connection:
            Chain(connection, "default")
            statuses = dict(connection.execute(sa.text("SELECT id, status FROM jobs")).all())
            assert "queued" in statuses.values(), "the jobs ran out before one was seen running"
            running = [job_id for job_id, status in statuses.items() if status == "running"]
            for process in processes if running else ():
                stack.kill(process)
            return running

    return until(attempt)


def assert_each_finishes_once(store, jobs, interrupted):
    for job in jobs:
        assert store.stack.ended(job.id)["status"] == "done"
        actions = store.actions(job)
        assert actions.count("finished") == 1
        assert "requeued" in actions or job.id not in interrupted
    assert store.sql("SELECT count(*), count(DISTINCT body) FROM results") == [(len(jobs), 1)]
    assert verify(store.database).broken is None


def test_a_restart_after_everything_is_killed_finishes_each_job_once(new_stack, backend):
    stack = new_stack(backend, lease_s=1)
    store = Store(stack)
    jobs = [store.submit(members=600) for _ in range(8)]
    if backend == "sqlite":
        processes = [stack.spawn(*KENTEI, "serve", "--port", stack.port)]
    else:
        processes = [stack.start_redis(), stack.start_server("--no-worker"), stack.start_worker()]
    interrupted = kill_in_mid_job(stack, *reversed(processes))
    stack.start()
    assert_each_finishes_once(store, jobs, interrupted)


def test_another_worker_finishes_the_jobs_of_a_killed_one(new_stack):
    stack = new_stack("postgresql", lease_s=1)
    store = Store(stack)
    jobs = [store.submit(members=600) for _ in range(8)]
    stack.start_redis()
    stack.start_server("--no-worker")
    interrupted = kill_in_mid_job(stack, stack.start_worker())
    stack.start_worker()
    assert_each_finishes_once(store, jobs, interrupted)
