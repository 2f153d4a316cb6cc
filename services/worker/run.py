"""Runs Celery workers: as a process of their own, or in threads of the server."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import wait

from celery import Celery, signals
from celery.platforms import set_pdeathsig
from celery.worker import WorkController, state
from kombu.asynchronous import set_event_loop

from services.foundations.errors import Unavailable
from services.job_types.registry import QUEUES
from services.use_cases.context import Service
from services.use_cases.jobs.execute import execute
from services.use_cases.jobs.lease import stopping
from services.use_cases.jobs.sweep import start_sweeping
from services.worker.broker import TASK, celery_app
from services.worker.webhooks import start_delivering

log = logging.getLogger(__name__)
# With mingle or gossip, a worker can stall for good after its broker restarts.
_ALONE = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
# An acknowledgement that fails to reach Redis would keep its slot for good. The sweeps make them needless there.
_ON_REDIS = {"socket_timeout": 5, "socket_connect_timeout": 2, "ack_emulation": False}


def _worker_app(service: Service) -> Celery:
    on_memory = not service.settings.broker_url
    app = celery_app(
        service.settings,
        # Late acknowledgement stops a busy worker from holding jobs that an idle one could run.
        task_acks_late=not on_memory,
        worker_prefetch_multiplier=0 if on_memory else 1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,  # an error reply, as from a Redis whose disk is full, would end the worker
        broker_transport_options={"polling_interval": 0.005} if on_memory else _ON_REDIS,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )

    def task(job_id: str) -> None:
        try:
            execute(service, job_id)
        except Unavailable:
            log.warning("the database is unavailable; a sweep will find the job", extra={"job": job_id})

    app.task(name=TASK, shared=False)(task)
    app.set_default()  # where a pool's threads look the task up
    return app


def run_worker(service: Service, queues: Sequence[str], concurrency: int | None) -> int:
    """Works until SIGTERM or Ctrl-C, after which running jobs finish or are handed back.

    Each queue has a Celery worker of its own, so that a check never waits behind a long job. If one ends, all do.
    """
    if len(queues) == 1:
        return _work(service, queues[0], concurrency)

    def work(queue: str) -> None:
        set_pdeathsig("SIGKILL")  # do not outlive a parent that is killed
        sys.exit(_work(service, queue, concurrency))

    def stop(*_: object) -> None:
        for worker in workers:
            worker.terminate()

    workers = [multiprocessing.get_context("fork").Process(target=work, args=[queue]) for queue in queues]
    for worker in workers:
        worker.start()
    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)
    wait([worker.sentinel for worker in workers])
    stop()
    for worker in workers:
        worker.join()
    return int(any(worker.exitcode not in (0, -signal.SIGTERM) for worker in workers))


def _work(service: Service, queue: str, concurrency: int | None) -> int:
    signals.setup_logging.connect(lambda **_: None, weak=False)  # keep our own logging
    _pass_stop_to_pool(service.settings.stop_grace_s)
    app = _worker_app(service)
    worker = app.Worker(queues=[queue], concurrency=concurrency, quiet=True, redirect_stdouts=False, **_ALONE)
    # Not on worker_ready, which never comes while the broker is down.
    start_sweeping(service)
    start_delivering(service)
    log.info("working on %s", queue)
    worker.start()
    return int(worker.exitcode or 0)


def _pass_stop_to_pool(grace_s: float) -> None:
    """Celery only waits for the processes that run its jobs, however long they take. A pipe tells them."""
    reader, writer = multiprocessing.Pipe(duplex=False)

    def watch() -> None:
        wait([reader])  # nobody reads, so all of them see it
        time.sleep(grace_s)
        stopping.set()

    signals.worker_process_init.connect(lambda **_: threading.Thread(target=watch, daemon=True).start(), weak=False)
    signals.worker_shutting_down.connect(lambda **_: writer.send_bytes(b"stop"), weak=False)


@contextmanager
def embedded_workers(service: Service) -> Iterator[None]:
    """Runs one worker for each queue, so that a check never waits behind a long job."""

    def work(worker: WorkController) -> None:
        worker.start()
        if state.should_stop is None:  # a server that stayed would look ready, and run nothing
            log.critical("a worker has ended, so the server ends too")
            os._exit(1)

    threads = []
    for queue in QUEUES:
        set_event_loop(None)  # so that it makes its own: a worker that reconnects resets its loop
        worker = _worker_app(service).WorkController(pool_cls="threads", queues=[queue], concurrency=2, **_ALONE)
        threads.append(threading.Thread(target=work, args=[worker], name=f"worker-{queue}", daemon=True))
    for thread in threads:
        thread.start()
    start_sweeping(service)
    start_delivering(service)
    try:
        yield
    finally:
        state.should_stop = 0
        deadline = time.monotonic() + service.settings.stop_grace_s
        while state.active_requests and time.monotonic() < deadline:
            time.sleep(0.05)
        stopping.set()
        for thread in threads:
            thread.join(timeout=15)
