"""Adds missing jobs to the index, and reads from it which rules a job used and which of them are outdated."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import orjson

from services.foundations.errors import Conflict
from services.foundations.store import files, jobs, register
from services.foundations.store.jobs import Job
from services.job_types.indexing import Index, index_of
from services.job_types.outdated import outdated_rules, used_rules
from services.use_cases.context import Service
from services.use_cases.jobs.documents import input_of, result_of, submission_of
from services.use_cases.jobs.kept_files import files_of
from services.use_cases.jobs.lock import locked

log = logging.getLogger(__name__)


class Rules(NamedTuple):
    used: frozenset[str]
    outdated: tuple[str, ...]

    @classmethod
    def of(cls, basis: str | bytes) -> "Rules":
        loaded = orjson.loads(basis)
        return cls(used_rules(loaded), tuple(outdated_rules(loaded)))


_by_basis: dict[str, Rules] = {}  # a hash names one basis for ever, and the rules last as long as the process


def rules_of(service: Service, basis: str) -> Rules | None:
    """Returns None if the basis has been altered or removed."""
    if basis not in _by_basis:
        with service.database.read() as connection:
            if (body := register.intact_basis(connection, basis)) is None:
                return None
        _by_basis[basis] = Rules.of(body)
    return _by_basis[basis]


def bases_where(service: Service, holds: Callable[[Rules], object]) -> list[str]:
    with service.database.read() as connection:
        stored = register.all_bases(connection)
    return [basis for basis in stored if (rules := rules_of(service, basis)) and holds(rules)]


def index_from_documents(service: Service, job: Job) -> Index:
    """Each document is checked against its hash on the way."""
    result, request = orjson.loads(result_of(service, job)), orjson.loads(input_of(service, job))
    uploads, kept = submission_of(service, job).get("files", ()), files_of(service, job)
    return index_of(job.type, request, uploads, lambda name: files.read(service.database, kept[name]), result)


def catch_up(service: Service, project: str | None) -> list[Job]:
    """Enters the jobs that a worker of release 0.1.0 finished after the migration. Returns those that are damaged."""
    with service.database.read() as connection:
        missing = [jobs.get(connection, job_id) for job_id in register.left_out(connection, project)]
    return [job for job in missing if enter(service, job) is None]


def enter(service: Service, job: Job) -> str | None:
    """Returns the job's basis, or None if the job cannot be read."""
    try:
        index = index_from_documents(service, job)
    except (Conflict, ValueError, TypeError, LookupError):
        log.warning("the job is damaged, so the register lacks it", extra={"job": job.id})
        return None
    with locked(service, job) as (chain, current):
        if current.basis is not None:
            return current.basis
        if register.entries_of(chain.connection, job.project, job.number):
            return None  # its row was altered, which verification reports
        basis = register.add_entries(chain.connection, job, *index)
        register.make_latest(chain.connection, job)
        jobs.update(chain.connection, job.id, {"basis": basis})
    return basis
