"""Wakes the requests that wait for a job, as soon as the job has ended."""

import threading
from functools import lru_cache


class Endings:
    """This class works within one process. An announcement may be lost, so only the database says that a job ended."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        # The latest jobs are remembered, because a quick job can end before its request starts to wait.
        self._events = lru_cache(maxsize=1024)(lambda _job_id: threading.Event())

    def announce(self, job_id: str) -> None:
        self._event_of(job_id).set()

    def wait(self, job_id: str, seconds: float) -> bool:
        """Returns whether the job's end has been announced."""
        return self._event_of(job_id).wait(seconds)

    def _event_of(self, job_id: str) -> threading.Event:
        with self._lock:
            return self._events(job_id)
