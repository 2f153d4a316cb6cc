"""The transaction in which a job changes its state."""

from collections.abc import Iterator
from contextlib import contextmanager

from services.audit.chain import Chain
from services.context import Service
from services.store import jobs
from services.store.jobs import Job


@contextmanager
def locked(service: Service, job: Job) -> Iterator[tuple[Chain, Job]]:
    """Nobody else can change the job's state meanwhile. It gives that state."""
    with service.database.write() as connection:
        chain = Chain(connection, job.project)
        yield chain, jobs.get(connection, job.id)
