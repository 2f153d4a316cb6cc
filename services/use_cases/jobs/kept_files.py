"""Reads the files that came with a job, and those that it made."""

import re
from collections.abc import Mapping
from functools import partial

from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from services.files.histories import Histories, history_name, is_history
from services.files.uploads import MEMBERS
from services.foundations.errors import NotFound
from services.foundations.store import files
from services.foundations.store.jobs import Job
from services.job_types.workspace import Progress, Workspace
from services.use_cases.audit.events import events_of
from services.use_cases.context import LOCAL, Service
from services.use_cases.jobs.documents import require_done, submission_of
from services.use_cases.records import get_record


def files_of(service: Service, job: Job) -> dict[str, str]:
    """Returns the hash of each file that came with the job or that it made, by name."""
    named = (event["details"].get("files", {}) for event in events_of(service, job.id))
    return {name: digest for each in named for name, digest in each.items()}


def workspace_of(service: Service, kept: Mapping[str, str], progress: Progress) -> Workspace:
    """Loads those of a job's `kept` files that computing it may read. Its records were allowed at submission."""
    workspace = Workspace(service.settings, partial(get_record, service, LOCAL), progress)
    for name, digest in kept.items():
        if not is_history(name):
            workspace.files[name] = files.read(service.database, digest)
    return workspace


def uploads_of(service: Service, job: Job) -> dict[str, str]:
    """Returns the name of each file that came with the job, by its role."""
    details = submission_of(service, job)
    return {role: details["file_names"].get(role, role) for role in details.get("files", ())}


def upload_of(service: Service, job: Job, role: str) -> tuple[str, bytes]:
    """Returns a name that is safe to save the file under, and its content."""
    names, kept = uploads_of(service, job) | {MEMBERS: "members.json"}, files_of(service, job)
    if role not in names or role not in kept:
        raise NotFound(Message("no_such_file", "The job has no such file."))
    return re.sub(r"[^\w. ()-]", "_", names[role]), files.read(service.database, kept[role])


def histories_of(service: Service, job: Job, run: int) -> Histories:
    require_done(job)
    kept = files_of(service, job)
    if history_name(0) not in kept:
        raise NotFound(Message("no_histories", "A job of type {type} has no histories.", type=job.type))
    if history_name(run) not in kept:
        runs = next(count for count in range(len(kept) + 1) if history_name(count) not in kept)
        raise InvalidInput(
            [
                Fault(
                    "run",
                    Message("no_such_run", "must be at most {last}, the index of the job's last run", last=runs - 1),
                )
            ]
        )
    return Histories(files.read(service.database, kept[history_name(run)]))
