"""Claims a job, computes it and stores the outcome. Any number of workers may be told of the same job."""

import logging
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, cast

import orjson

from api_spec.statuses import Status
from rules.engine.faults import InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.result_types import Result, Versions
from services.foundations.canonical import canonical_within, sha256
from services.foundations.errors import Refusal, TooLarge, Unavailable
from services.foundations.settings import MB, Settings
from services.foundations.store import files, jobs, register
from services.foundations.store.jobs import Job
from services.foundations.store.tables import results
from services.job_types.indexing import Index, index_of
from services.job_types.registry import JOB_TYPES
from services.job_types.versions import require_as_new_as
from services.use_cases.audit.chain import Chain
from services.use_cases.audit.job_events import Action, Overtaken, advance
from services.use_cases.context import WORKER, Service
from services.use_cases.jobs.documents import input_of, submission_of
from services.use_cases.jobs.failures import failure, invalid_input
from services.use_cases.jobs.kept_files import workspace_of
from services.use_cases.jobs.lease import Interrupted, Lease, stopping
from services.use_cases.jobs.requeuing import HANDED_BACK

log = logging.getLogger(__name__)

# glibc keeps freed memory up to twice the largest block that was ever freed. Without this block, it gives back and
# faults in again the copies that SQLite makes of each file, which adds a fifth to the cost of a shear model's run.
bytes(8 * MB)


def execute(service: Service, job_id: str) -> None:
    """If the database is unavailable this raises, and the job is left for a sweep."""
    if stopping.is_set() or (job := _claim(service, job_id)) is None:
        return
    lease = Lease(service, job)
    try:
        with lease.renewed():
            submission = submission_of(service, job)
            require_as_new_as(cast(Versions, submission))
            uploaded = submission.get("files", {})
            workspace = workspace_of(service, uploaded, lease.progress)
            body = orjson.loads(input_of(service, job))
            result = JOB_TYPES[job.type].compute(body, workspace)
            details: Json = {"verdict": result["verdict"], "waived": result["summary"]["waived"]}
            made = [name for name in workspace.files if name not in uploaded]
            content = _storable(result, map(workspace.files.size_of, made), service.settings)
            details["files"] = {name: _keep(service, workspace.files[name]) for name in made}
            index = index_of(job.type, body, uploaded, workspace.files.__getitem__, result)
            del result, body  # the largest objects of the job need not all be alive at once
            _settle(service, job, Action.FINISHED, details | {"result_sha256": sha256(content)}, (content, index))
    except Interrupted:
        _settle(service, job, Action.REQUEUED, HANDED_BACK)
    except Unavailable:
        raise
    except InvalidInput as error:  # in a model, which only a worker reads
        _settle(service, job, Action.FAILED, invalid_input(error.faults))
    except Refusal as refusal:
        _settle(service, job, Action.FAILED, failure(refusal.message))
    except Exception as error:
        log.exception("the job raised an error", extra={"job": job.id})
        reason = Message(
            "job_internal_error",
            "An internal error ({error}) stopped the job. The worker's log has the details.",
            error=type(error).__name__,
        )
        _settle(service, job, Action.FAILED, failure(reason))


def _claim(service: Service, job_id: str) -> Job | None:
    with suppress(Overtaken), service.database.write() as connection:
        if (job := jobs.find(connection, job_id)) and job.status == Status.QUEUED:
            chain, due = Chain(connection, job.project), time.time() + service.settings.lease_s
            return advance(chain, job, WORKER, Action.STARTED, {"attempt": job.attempts + 1}, due=due)
    return None


def _storable(result: Result, file_sizes: Iterable[int], settings: Settings) -> bytes:
    """Returns the result's text, if both it and each file that the job made are within the limit."""
    most = settings.max_result_mb * MB
    largest_file = 2 * max(file_sizes, default=0)  # PostgreSQL sends a file back in hexadecimal
    if largest_file > most or (content := canonical_within(result, most)) is None:
        limit = settings.describe("max_result_mb")
        raise TooLarge(
            Message(
                "result_too_large",
                "The result is over the limit in MB of {limit}, so it was not stored. Split the job into smaller ones.",
                limit=limit,
            )
        )
    return content


def _keep(service: Service, content: bytes) -> str:
    """Stores a file in its own transaction, so that other jobs do not wait. An event later says whose it is."""
    with service.database.write() as connection:
        return files.add(connection, content)


def _settle(
    service: Service,
    claimed: Job,
    action: Action,
    details: Mapping[str, Any],
    result: tuple[bytes, Index] | None = None,
) -> None:
    """Ends this attempt, unless the job has been cancelled or given to another worker since it was claimed."""
    with suppress(Overtaken):
        with service.database.write() as connection:
            job = jobs.get(connection, claimed.id)
            if (job.status, job.attempts) != (Status.RUNNING, claimed.attempts):
                return
            columns: Json = {"progress": 0.0, "due": 0}
            if result is not None:
                content, index = result
                # Before the project's lock, which a process that froze while sending would keep.
                jobs.add_document(connection, results, job.id, content)  # a second result raises
                columns |= {"progress": 1.0, "basis": register.add_entries(connection, job, *index)}
            job = advance(Chain(connection, job.project), job, WORKER, action, details, **columns)
            if result is not None:
                register.make_latest(connection, job)
        if job.ended:
            service.endings.announce(job.id)
