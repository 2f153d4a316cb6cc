"""Configures Celery, and sends a job's id to the broker."""

import logging
import time

from celery import Celery
from kombu.exceptions import OperationalError

from rules.engine.messages import Message
from services.foundations.errors import Misconfigured
from services.foundations.settings import Settings

log = logging.getLogger(__name__)
TASK = "kentei.execute"
QUICKLY = {"max_retries": 0, "socket_timeout": 0.7, "socket_connect_timeout": 0.7}


def celery_app(settings: Settings, **options: object) -> Celery:
    """There is no result backend, and a lost message does no harm: see `services.use_cases.jobs.sweep`."""
    url = settings.broker_url or "memory://localhost/"
    app = Celery("kentei", broker=url, set_as_current=False)
    # Celery lets CELERY_BROKER_URL, which may be set for another program, override `broker`, but not these.
    app.conf.update(broker_read_url=url, broker_write_url=url)
    if url.lower().startswith("rediss://"):  # kombu would verify nothing. The URL's own `ssl_` options replace these
        app.conf.broker_use_ssl = {"ssl_cert_reqs": "required", "ssl_check_hostname": True}
    app.backend_cls = "disabled"  # likewise CELERY_RESULT_BACKEND
    app.conf.update(task_ignore_result=True, worker_enable_remote_control=False, **options)
    return app


class Publisher:
    """Gives up quickly, so that a job is accepted in time while the broker is down or frozen."""

    def __init__(self, settings: Settings) -> None:
        self._app = celery_app(settings, task_publish_retry=False, broker_transport_options=QUICKLY)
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


def check_broker(settings: Settings) -> None:
    """Refuses a bad URL, and explains a certificate that is not trusted. A broker that is down stops no start."""
    try:
        connection = celery_app(settings).connection_for_write(transport_options=QUICKLY)
    except (KeyError, TypeError, ValueError):
        raise Misconfigured(
            Message(
                "bad_broker_url",
                "KENTEI_BROKER_URL must look like redis://host:6379/0, or rediss://host:6379/0 for TLS. "
                "Its option ssl_cert_reqs must be required or none.",
            )
        ) from None
    if not connection.ssl:
        return
    try:
        with connection:
            connection.ensure_connection(max_retries=0)
    except OperationalError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            log.error(
                "No job can run, because the certificate of Redis is not trusted. In KENTEI_BROKER_URL, use the host "
                "name of the certificate, and give the file of its authority in the option ssl_ca_certs. (%s)",
                error,
            )
