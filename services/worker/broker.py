"""Celery's configuration, and the sending of a job's id."""

import logging
import time

from celery import Celery

from rules.registry import kinds
from services.foundations.settings import Settings
from services.foundations.store.schema import open_database
from services.use_cases.audit.event_log import log_events
from services.use_cases.context import Service

log = logging.getLogger(__name__)
TASK = "kentei.execute"


def celery_app(settings: Settings, **options: object) -> Celery:
    """There is no result backend, and a lost message does no harm: see `services.use_cases.jobs.sweep`."""
    url = settings.broker_url or "memory://localhost/"
    app = Celery("kentei", broker=url, set_as_current=False)
    # Celery lets CELERY_BROKER_URL, which may be set for another program, override `broker`, but not these.
    app.conf.update(broker_read_url=url, broker_write_url=url)
    app.backend_cls = "disabled"  # likewise CELERY_RESULT_BACKEND
    app.conf.update(task_ignore_result=True, worker_enable_remote_control=False, **options)
    return app


class Publisher:
    """Gives up quickly, so that a job is accepted in time while the broker is down or frozen."""

    def __init__(self, settings: Settings) -> None:
        timeouts = {"max_retries": 0, "socket_timeout": 0.7, "socket_connect_timeout": 0.7}
        self._app = celery_app(settings, task_publish_retry=False, broker_transport_options=timeouts)
        self._resting_until = 0.0

    def __call__(self, queue: str, job_id: str) -> bool:
        if time.monotonic() < self._resting_until:
            return False
        try:
            self._app.send_task(TASK, args=[job_id], queue=queue)
        except Exception as error:  # each transport raises its own
            log.warning("the broker is unavailable: %s", error, extra={"job": job_id})
            self._resting_until = time.monotonic() + 0.5
            return False
        return True


def open_service(settings: Settings) -> Service:
    kinds()  # a bad rule pack stops the start, not the first job
    database = open_database(settings)
    log_events(database.engine)
    return Service(settings, database, Publisher(settings))
