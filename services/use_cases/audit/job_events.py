"""Says how each event changes a job's row. The code that changes a job and the code that verifies it both use this."""

from collections.abc import Mapping
from dataclasses import replace
from enum import StrEnum
from typing import Any

from api_spec.statuses import Status
from api_spec.trail import Event, LatestReview
from rules.engine.json_types import Json
from services.foundations.store import jobs
from services.foundations.store.jobs import Job
from services.use_cases.audit.chain import Chain


class Action(StrEnum):
    SUBMITTED = "job.submitted"
    STARTED = "job.started"
    REQUEUED = "job.requeued"
    FINISHED = "job.finished"
    FAILED = "job.failed"
    CANCELLED = "job.cancelled"
    REVIEWED = "job.reviewed"
    REPLAYED = "job.replayed"


class Overtaken(Exception):
    """The job changed after it was read. The transaction, with its new event, must be rolled back."""


def columns_after(event: Event) -> dict[str, Any]:
    details = event["details"]
    columns: dict[str, Any] = {"receipt_sequence": event["sequence"], "receipt_hash": event["hash"]}

    def copied(*names: str) -> dict[str, Any]:
        return {name: details[name] for name in names}

    match Action(event["action"]):
        case Action.SUBMITTED:
            columns |= dict.fromkeys(("verdict", "error", "finished_at", "result_sha256", "decision"))
            columns |= copied("type", "title", "input_sha256", "idempotency_key")
            columns |= {"id": event["job"], "project": event["project"], "status": Status.QUEUED}
            return columns | {"submitted_by": event["actor"], "submitted_at": event["at"], "waived": 0, "attempts": 0}
        case Action.STARTED:
            return columns | {"status": Status.RUNNING, "attempts": details["attempt"]}
        case Action.REQUEUED:
            return columns | {"status": Status.QUEUED}
        case Action.FINISHED:
            columns |= copied("verdict", "waived", "result_sha256")
            return columns | {"status": Status.DONE, "finished_at": event["at"]}
        case Action.FAILED:
            return columns | {"status": Status.ERROR, "finished_at": event["at"], "error": details["error"]}
        case Action.CANCELLED:
            return columns | {"status": Status.CANCELLED, "finished_at": event["at"]}
        case Action.REVIEWED:
            return columns | copied("decision")
        case Action.REPLAYED:
            return {}


def review_in(event: Event | Json) -> LatestReview:
    return {"decision": event["details"]["decision"], "by": event["actor"], "at": event["at"]}


def advance(chain: Chain, job: Job, actor: str, action: Action, details: Mapping[str, Any], **more: Any) -> Job:
    """Appends the event and updates the job's row to match. `more` holds the columns that no event gives."""
    columns: dict[str, Any] = columns_after(chain.append(actor, action, details, job.id)) | more
    if not jobs.update_if_unchanged(chain.connection, job, columns):
        raise Overtaken
    return replace(job, **columns)
