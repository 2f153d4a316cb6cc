"""Runs the workers inside `kentei serve`, in threads. Each queue has its own, so that no job waits behind another's."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from celery.worker import WorkController, state
from kombu.asynchronous import set_event_loop

from services.foundations.settings import Settings
from services.job_types.queues import QUEUES
from services.use_cases.context import Service
from services.use_cases.jobs.lease import stopping
from services.use_cases.jobs.sweep import start_sweeping
from services.worker import in_process
from services.worker.task import ALONE, run_job, worker_app
from services.worker.warm_up import warming_up
from services.worker.webhooks import start_delivering

log = logging.getLogger(__name__)
JOBS_AT_ONCE = 2  # in each queue
_LONGEST_HAND_BACK_S = 15


@contextmanager
def embedded_workers(service: Service) -> Iterator[None]:
    """At the end of the block, running jobs finish within the grace period or are handed back."""
    settings = service.settings
    if settings.broker_url:
        threads = [_start(queue, _celery_worker(settings, queue)) for queue in QUEUES]
    else:
        threads = [_start(queue, partial(_take_jobs, settings, queue)) for queue in QUEUES * JOBS_AT_ONCE]
    start_sweeping(service)
    start_delivering(service)
    try:
        with warming_up():
            yield
    finally:
        state.should_stop = 0  # Celery's signal to take no more jobs
        in_process.close()
        _join(threads, settings.stop_grace_s)
        stopping.set()
        _join(threads, _LONGEST_HAND_BACK_S)


def _celery_worker(settings: Settings, queue: str) -> Callable[[], None]:
    set_event_loop(None)  # so that it makes its own: a worker that reconnects resets its loop
    app = worker_app(settings)
    worker: WorkController = app.WorkController(pool_cls="threads", queues=[queue], concurrency=JOBS_AT_ONCE, **ALONE)
    start: Callable[[], None] = worker.start
    return start


def _take_jobs(settings: Settings, queue: str) -> None:
    for job_id in in_process.job_ids(queue):
        try:
            run_job(settings, job_id)
        except Exception:  # its lease will expire, and the other jobs must go on
            log.exception("the worker could not end the job", extra={"job": job_id})


def _start(queue: str, work: Callable[[], None]) -> threading.Thread:
    def work_or_end_the_server() -> None:
        try:
            work()
        finally:
            if state.should_stop is None:  # a server that stayed would look ready, and run nothing
                log.critical("a worker has ended, so the server ends too")
                os._exit(1)

    thread = threading.Thread(target=work_or_end_the_server, name=f"worker-{queue}", daemon=True)
    thread.start()
    return thread


def _join(threads: list[threading.Thread], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
