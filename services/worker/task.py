"""The one Celery task, and the application of a worker that runs it.

On macOS and Windows, the processes of a pool are spawned and inherit nothing. Each imports this module and gets a copy
of the application's configuration. So the task is declared here, and finds kentei's settings in that configuration.
"""

import logging

from celery import Celery, Task, shared_task

from services.foundations.errors import Unavailable
from services.foundations.settings import Settings
from services.use_cases.jobs.execute import execute
from services.worker.broker import TASK, celery_app
from services.worker.service import open_service

log = logging.getLogger(__name__)
# With mingle or gossip, a worker can stall for good after its broker restarts.
ALONE = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
# An acknowledgement that fails to reach Redis would keep its slot for good. The sweeps make them needless there.
_ON_REDIS = {"socket_timeout": 5, "socket_connect_timeout": 2, "ack_emulation": False}


def run_job(settings: Settings, job_id: str) -> None:
    try:
        execute(open_service(settings), job_id)
    except Unavailable:
        log.warning("the database is unavailable; a sweep will find the job", extra={"job": job_id})


@shared_task(name=TASK, bind=True)  # type: ignore[untyped-decorator]
def _task(self: Task, job_id: str) -> None:
    run_job(self.app.conf.kentei_settings, job_id)


def worker_app(settings: Settings, **options: object) -> Celery:
    app = celery_app(
        settings,
        kentei_settings=settings,
        # Late acknowledgement stops a busy worker from holding jobs that an idle one could run.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,  # an error reply, as from a Redis whose disk is full, would end the worker
        broker_transport_options=_ON_REDIS,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        **options,
    )
    app.set_default()  # where a pool's threads look the task up
    return app
