"""Finds the jobs that no worker is going to run. The database is the true queue; a message only wakes a worker."""

import logging
import math
import threading
import time
from pathlib import Path

from api_spec.statuses import Status
from rules.engine.messages import Message
from services.files.uploads import MODEL
from services.foundations.errors import Conflict, Unavailable
from services.foundations.store import files, jobs
from services.foundations.store.jobs import Job
from services.job_types.queues import queue_of
from services.use_cases.audit.events import events_of
from services.use_cases.audit.job_events import Action, advance
from services.use_cases.context import WORKER, Service
from services.use_cases.jobs.documents import submission_of
from services.use_cases.jobs.failures import failure
from services.use_cases.jobs.lease import stopping
from services.use_cases.jobs.lock import locked
from services.use_cases.jobs.requeuing import LEASE_EXPIRED, was_handed_back

log = logging.getLogger(__name__)


def sweep(service: Service, *, everything: bool = False) -> None:
    """Takes back expired leases, and announces again the jobs that have waited a lease's time, or all of them."""
    with service.database.read() as connection:
        expired = jobs.due_by(connection, Status.RUNNING, time.time())
    stuck: set[str] = set()  # projects whose lock was waited for in vain; the others must go on
    for job in expired:
        try:
            if job.project not in stuck:
                _take_back(service, job)
        except Unavailable:
            stuck.add(job.project)
            log.warning("cannot take the job back yet", extra={"job": job.id})

    with service.database.read() as connection:
        waiting = jobs.due_by(connection, Status.QUEUED, math.inf if everything else time.time())
    announced = []
    for job in waiting:
        if not service.wake(queue_of(job.type, _model_bytes(service, job)), job.id):
            break
        announced.append(job)
    if announced:
        with service.database.write() as connection:
            for job in announced:
                jobs.update_if_unchanged(connection, job, {"due": time.time() + service.settings.lease_s})


def _model_bytes(service: Service, job: Job) -> int | None:
    try:
        digest = submission_of(service, job)["files"][MODEL]
    except (Conflict, LookupError):  # it has no model, or damaged events, which must not hold up the other jobs
        return None
    with service.database.read() as connection:
        return files.size(connection, digest)


def _take_back(service: Service, seen: Job) -> None:
    # An attempt that a stopping worker handed back is not held against the job.
    lost = seen.attempts - sum(was_handed_back(event["details"]) for event in events_of(service, seen.id))
    with locked(service, seen) as (chain, job):
        if (job.status, job.attempts) != (Status.RUNNING, seen.attempts) or job.due > time.time():
            return
        if lost < service.settings.max_attempts:
            job = advance(chain, job, WORKER, Action.REQUEUED, LEASE_EXPIRED, progress=0, due=0)
        else:
            error = Message(
                "worker_lost",
                "The worker stopped unexpectedly in each of {count} attempts to run the job. "
                "The job may need more memory, or the database may have had no room for the result.",
                count=lost,
            )
            job = advance(chain, job, WORKER, Action.FAILED, failure(error))
    if job.ended:
        service.endings.announce(job.id)
    log.warning("the lease expired", extra={"job": job.id})


def start_sweeping(service: Service) -> None:
    def keep_sweeping() -> None:
        everything = True
        while not stopping.is_set():
            try:
                sweep(service, everything=everything)
                everything = False
                if service.settings.heartbeat_file:
                    Path(service.settings.heartbeat_file).touch()
            except Exception as error:  # nothing may end the sweeps
                log.warning("the sweep failed: %s", error)
            stopping.wait(service.settings.lease_s / 4)

    threading.Thread(target=keep_sweeping, name="sweep", daemon=True).start()
