"""A worker holds a lease on the job that it runs, and renews the lease until the job ends."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rules.engine.messages import Message
from services.foundations.errors import CannotCompute, Unavailable
from services.foundations.store import jobs
from services.foundations.store.jobs import Job
from services.use_cases.context import Service

log = logging.getLogger(__name__)
stopping = threading.Event()  # set when this process is asked to end


class Interrupted(Exception):
    """The job was cancelled or taken over, or the worker is stopping."""


class Lease:
    def __init__(self, service: Service, job: Job) -> None:
        self._service, self._job = service, job
        self._fraction = 0.0
        self._lost = False
        self._deadline = time.monotonic() + service.settings.max_job_s

    def progress(self, fraction: float) -> None:
        self._fraction = fraction
        if self._lost or stopping.is_set():
            raise Interrupted
        if time.monotonic() > self._deadline:
            raise CannotCompute(
                Message(
                    "job_timed_out",
                    "The job was stopped because it ran too long. The limit in seconds is {limit}.",
                    limit=self._service.settings.describe("max_job_s"),
                )
            )

    @contextmanager
    def renewed(self) -> Iterator[None]:
        released = threading.Event()
        heartbeat = threading.Thread(target=self._beat, args=(released,), name="heartbeat", daemon=True)
        heartbeat.start()
        try:
            yield
        finally:
            released.set()
            heartbeat.join()

    def _beat(self, released: threading.Event) -> None:
        lease_s = self._service.settings.lease_s
        # Often enough for a cancellation to take effect within a second.
        while not self._lost and not released.wait(min(lease_s / 3, 0.4)):
            try:
                with self._service.database.write() as connection:
                    renewal = {"due": time.time() + lease_s, "progress": self._fraction}
                    held = jobs.update_if_unchanged(connection, self._job, renewal)
                self._lost = not held
            except Unavailable:
                log.warning("cannot renew the lease", extra={"job": self._job.id})
