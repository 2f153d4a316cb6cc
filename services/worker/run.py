"""Runs the Celery workers of `kentei worker`, each with a pool of processes."""

import logging
import multiprocessing
import signal
import sys
import threading
import time
from collections.abc import Sequence
from multiprocessing.connection import wait
from typing import Any

import billiard
from celery import current_app, signals
from celery.platforms import set_pdeathsig

from services.foundations.logs import start_logging
from services.foundations.settings import Settings
from services.use_cases.jobs.lease import stopping
from services.use_cases.jobs.sweep import start_sweeping
from services.worker.service import open_service
from services.worker.task import ALONE, worker_app
from services.worker.webhooks import start_delivering

log = logging.getLogger(__name__)


def run_worker(settings: Settings, queues: Sequence[str], concurrency: int | None) -> int:
    """Works until SIGTERM or Ctrl-C, after which running jobs finish or are handed back.

    Each queue has a Celery worker of its own, so that no job waits behind those of another. If one ends, all do.
    """
    open_service(settings)  # bad settings stop the command here, with one message
    if len(queues) == 1:
        return _work(settings, queues[0], concurrency)

    def stop(*_: object) -> None:
        for worker in workers:
            worker.terminate()

    context: Any = multiprocessing.get_context(billiard.get_start_method())  # as Celery starts its pool
    workers = [context.Process(target=_work_as_child, args=[settings, queue, concurrency]) for queue in queues]
    for worker in workers:
        worker.start()
    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)
    wait([worker.sentinel for worker in workers])
    stop()
    for worker in workers:
        worker.join()
    return int(any(worker.exitcode not in (0, -signal.SIGTERM) for worker in workers))


def _work_as_child(settings: Settings, queue: str, concurrency: int | None) -> None:
    set_pdeathsig("SIGKILL")  # do not outlive a parent that is killed
    start_logging()
    sys.exit(_work(settings, queue, concurrency))


def _work(settings: Settings, queue: str, concurrency: int | None) -> int:
    # Celery only waits for the processes that run its jobs, however long they take. A pipe tells them to stop.
    reader, writer = billiard.Pipe(duplex=False)
    signals.worker_shutting_down.connect(lambda **_: writer.send_bytes(b"stop"), weak=False)
    app = worker_app(
        settings,
        kentei_stop_pipe=reader,
        imports=[__name__],
        worker_proc_alive_timeout=120,  # a spawned process must first import kentei
    )
    worker = app.Worker(queues=[queue], concurrency=concurrency, quiet=True, redirect_stdouts=False, **ALONE)
    # Not on worker_ready, which never comes while the broker is down.
    start_sweeping(service := open_service(settings))
    start_delivering(service)
    log.info("working on %s", queue)
    worker.start()
    return int(worker.exitcode or 0)


def _watch_for_stop(**_: object) -> None:
    pipe, settings = current_app.conf.kentei_stop_pipe, current_app.conf.kentei_settings

    def watch() -> None:
        pipe.poll(None)  # nobody reads, so every process of the pool sees it
        time.sleep(settings.stop_grace_s)
        stopping.set()

    threading.Thread(target=watch, name="stop", daemon=True).start()


# These are connected at import, so that a spawned process has them too.
signals.worker_process_init.connect(_watch_for_stop)
signals.setup_logging.connect(lambda **_: start_logging(), weak=False)  # in place of Celery's own logging
