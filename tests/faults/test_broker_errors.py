"""The workers inside `kentei serve`, on a Redis that misbehaves."""

from functools import partial

import redis

from services.job_types.queues import QUEUES
from services.worker.broker import Publisher
from tests.support.stack import free_port, until
from tests.support.store import Store


def test_embedded_workers_outlast_drops_and_error_replies_or_end_the_server(new_stack):
    stack = new_stack(broker_url=f"redis://127.0.0.1:{(port := free_port())}/0")
    stack.redis_port = port
    stack.start_redis()
    stack.start_server()
    store, publish = Store(stack), Publisher(stack.settings)

    def each_queue_runs_a_job():
        until(lambda: sum(client["cmd"] == "brpop" for client in broker.client_list()) == len(QUEUES), 20)
        for queue in QUEUES:
            job = store.submit()
            until(partial(publish, queue, job.id))
            assert stack.ended(job.id, 20)["status"] == "done"

    def refusals():
        return broker.info("errorstats").get("errorstat_NOREPLICAS", {}).get("count", 0)

    with redis.Redis("127.0.0.1", port) as broker:
        for _ in range(2):
            each_queue_runs_a_job()
            broker.client_kill_filter(_type="normal", skipme=True)
        each_queue_runs_a_job()

        broker.config_set("min-replicas-to-write", 1)  # it now answers each write with an error
        until(lambda: refusals() >= 3 * len(QUEUES) or stack.server.poll())
        broker.config_set("min-replicas-to-write", 0)
        each_queue_runs_a_job()

        broker.lpush(QUEUES[0], "no message of Celery's")
        assert stack.server.wait(20) == 1
