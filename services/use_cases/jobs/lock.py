"""Opens a transaction in which a job may change its state."""

from collections.abc import Iterator
from contextlib import contextmanager

from services.foundations.store import jobs
from services.foundations.store.jobs import Job
from services.use_cases.audit.chain import Chain
from services.use_cases.context import Service


@contextmanager
def locked(service: Service, job: Job) -> Iterator[tuple[Chain, Job]]:
    """Gives the project's chain and the job's current state, which nobody else can change until the block ends."""
    with service.database.write() as connection:
        chain = Chain(connection, job.project)
        yield chain, jobs.get(connection, job.id)
