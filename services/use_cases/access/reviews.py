"""Approves or rejects a job's result. A review is its audit event."""

from typing import Any

from api_spec.access import ReviewRequest
from api_spec.base import load
from api_spec.trail import Event, UnsignedReview
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.errors import Conflict, Forbidden, Unauthenticated
from services.foundations.store.jobs import Job
from services.use_cases.access.keys import person
from services.use_cases.audit.chain import receipt_of
from services.use_cases.audit.events import events_of
from services.use_cases.audit.job_events import Action, advance
from services.use_cases.context import Caller, Permission, Service
from services.use_cases.jobs.documents import input_of, result_of, submission_of
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.index import Rules, index_from_documents
from services.use_cases.jobs.lock import locked


def review(service: Service, caller: Caller, job_id: str, body: Any) -> UnsignedReview:
    require_reviewer(caller)
    job = get_job(service, caller, job_id)
    request = load(ReviewRequest(), body)
    # Each of these refuses what has been altered, so they come before anything is stored.
    result_of(service, job)
    input_of(service, job)
    submission = submission_of(service, job)
    if request.get("result_sha256", job.result_sha256) != job.result_sha256:
        raise Conflict(
            Message(
                "other_result",
                "The job's result has the hash {hash}, which differs from the result_sha256 that you gave.",
                hash=str(job.result_sha256),
            )
        )
    details: Json = {name: request.get(name) for name in ("decision", "comment", "reason")}
    if details["decision"] == "approve":
        if person(caller.name) == person(job.submitted_by):
            raise Forbidden(Message("own_submission", "You cannot approve your own submission."))
        if job.verdict != "pass" or job.waived or submission["waivers"]:
            details["reason"] = details["reason"] or details["comment"]
            if not details["reason"]:
                fault = Message(
                    "approval_needs_reason", "is required to approve a job that fails, is incomplete or has waivers"
                )
                raise InvalidInput([Fault("reason", fault)])
        # From the result itself, since an approval must not rest on the index.
        if outdated := list(Rules.of(index_from_documents(service, job).basis).outdated):
            details |= {"reason": details["reason"] or details["comment"], "outdated_rules": outdated}
            if not details["reason"]:
                fault = Message(
                    "outdated_approval_needs_reason",
                    "is required, because these rules were corrected or added after the job was computed: {rules}",
                    rules=outdated,
                )
                raise InvalidInput([Fault("reason", fault)])
    with locked(service, job) as (chain, current):
        reviewed = advance(chain, current, caller.name, Action.REVIEWED, details | {"result_sha256": job.result_sha256})
    return next(each for each in reviews_of(service, job) if each["id"] == reviewed.receipt_hash)


def require_reviewer(caller: Caller) -> None:
    if caller.project is None:
        raise Unauthenticated(
            Message(
                "review_needs_key",
                "A review needs a key, because it records the reviewer's name. Make one with `kentei keys create`.",
            )
        )
    caller.require(Permission.REVIEW)


def reviews_of(service: Service, job: Job) -> list[UnsignedReview]:
    """Lists the oldest first."""
    return [_review(job, event) for event in events_of(service, job.id) if event["action"] == Action.REVIEWED]


def _review(job: Job, event: Event) -> UnsignedReview:
    details = event["details"]
    return {
        "id": event["hash"],
        "job": job.id,
        "decision": details["decision"],
        "comment": details["comment"],
        "reason": details["reason"],
        "result_sha256": details["result_sha256"],
        "reviewed_by": event["actor"],
        "reviewed_at": event["at"],
        "receipt": receipt_of(event),
    }
