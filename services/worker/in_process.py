"""The queues of a server that has no broker. Celery's own memory transport would have to be polled."""

import threading
from collections.abc import Iterator
from queue import SimpleQueue

from services.job_types.queues import QUEUES

_waiting = {queue: SimpleQueue[str]() for queue in QUEUES}
_closed = threading.Event()


def wake(queue: str, job_id: str) -> bool:
    _waiting[queue].put(job_id)
    return True


def job_ids(queue: str) -> Iterator[str]:
    """Waits for each id in turn, until `close`. Several threads may share a queue."""
    while (job_id := _waiting[queue].get()) and not _closed.is_set():
        yield job_id
    wake(queue, "")  # so that the queue's next thread ends too


def close() -> None:
    """The jobs that still wait are in the database, where the next start finds them."""
    _closed.set()
    for queue in QUEUES:
        wake(queue, "")
