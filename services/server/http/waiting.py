"""The header `Prefer: wait=N`, which holds an answer back until the job ends."""

import re
import threading

import flask

from services.foundations.errors import Unavailable
from services.foundations.store.jobs import Job
from services.server.http.common import caller, service
from services.use_cases.jobs.find import wait_for

LONGEST_WAIT_S = 300
MOST_WAITERS = 48
PREFER = {
    "in": "header",
    "name": "Prefer",
    "description": f"`wait=N` waits up to N seconds (at most {LONGEST_WAIT_S}) for the job to end",
    "schema": {"type": "string"},
}
# A waiting request holds a server thread, and some must stay free for everyone else.
_waiters = threading.BoundedSemaphore(MOST_WAITERS)


def preferred_wait_s() -> float | None:
    wait = re.search(r'(?:^|,)\s*wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', flask.request.headers.get("Prefer", ""), re.I)
    return min(float(wait[1]), LONGEST_WAIT_S) if wait else None


def after_waiting(job: Job) -> Job:
    """Give the job as it is after the wait that the request prefers, if there is one."""
    seconds = preferred_wait_s()
    if seconds is None or not _waiters.acquire(blocking=False):
        return job
    try:
        return wait_for(service(), caller(), job, seconds)
    except Unavailable:
        return job  # it is stored, and a 503 to its submission would say that it is not
    finally:
        _waiters.release()
