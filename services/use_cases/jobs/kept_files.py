"""Reads the files that came with a job, and those that it made."""

import re
from collections.abc import Mapping, Sequence
from functools import partial

import orjson

from rules.engine.faults import Fault, InvalidInput
from rules.engine.messages import Message
from services.files.histories import Histories, history_name, is_history, runs_among
from services.files.uploads import MEMBERS
from services.foundations.errors import NotFound
from services.foundations.store import files
from services.foundations.store.jobs import Job
from services.job_types.base import job_type_named
from services.job_types.workspace import Progress, Workspace
from services.use_cases.audit.events import events_of
from services.use_cases.context import LOCAL, Service
from services.use_cases.jobs.documents import input_of, require_done, submission_of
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
    if not job_type_named(job.type).keeps_histories:
        raise NotFound(Message("no_histories", "A job of type {type} has no histories.", type=job.type))
    kept = files_of(service, job)
    if history_name(run) in kept:
        return Histories(files.read(service.database, kept[history_name(run)]))
    if run > (last := len(orjson.loads(input_of(service, job))["motions"]) - 1):
        too_high = Message("no_such_run", "must be at most {last}, the index of the job's last run", last=last)
        raise InvalidInput([Fault("run", too_high)])
    raise NotFound(_not_kept(runs_among(kept)))


def _not_kept(kept: Sequence[int]) -> Message:
    if not kept:
        return Message(
            "no_histories_kept",
            "This analysis kept no time histories, because its request set keep_histories to none. To get them, "
            "submit it again with keep_histories set to all.",
        )
    return Message(
        "history_not_kept",
        "The time histories of this run were not kept, because the request set keep_histories to governing. They "
        "were kept for these values of run: {runs}.",
        runs=", ".join(map(str, kept)),
    )
