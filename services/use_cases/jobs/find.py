"""Finds the jobs that a caller may see, and checks each against its events."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from api_spec.jobs import DECISIONS
from api_spec.statuses import Status
from api_spec.trail import Event
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import suggestion
from rules.engine.values import text_fault
from rules.registry import all_rules
from services.foundations.draining import draining
from services.foundations.errors import Conflict, NotFound
from services.foundations.paging import BAD_CURSOR, Page
from services.foundations.store import jobs
from services.foundations.store.jobs import Job
from services.use_cases.audit.events import intact_events_of
from services.use_cases.audit.job_events import Action, columns_after, review_in
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.failures import failure
from services.use_cases.jobs.index import Rules, bases_where, catch_up, enter, rules_of

ALTERED = Message("job_altered", "The job differs from its events. Verify the audit trail.")
LOOK_AGAIN_S = 0.5  # for a waiting request, in case the announcement of its job's end is lost


def get_job(service: Service, caller: Caller, job_id: str) -> Job:
    [job] = _vouched(service, [_row_of(service, caller, job_id)])
    if job is None:
        raise Conflict(ALTERED)
    return job


def as_listed(service: Service, rows: Sequence[Job]) -> list[Job]:
    """A job that has been altered is shown as an error, so that it does not hide the others."""
    as_error: dict[str, Any] = {"status": Status.ERROR, "verdict": None, "error": ALTERED, "failure": failure(ALTERED)}
    return [job or replace(row, **as_error) for row, job in zip(rows, _vouched(service, rows), strict=True)]


def _row_of(service: Service, caller: Caller, job_id: str) -> Job:
    with service.database.read() as connection:
        job = None if text_fault(job_id) else jobs.find(connection, job_id)
    if job is None or not caller.sees(job.project):
        raise NotFound(Message("no_such_job", "There is no such job."))
    return job


def _vouched(service: Service, rows: Sequence[Job]) -> list[Job | None]:
    """Completes each row from its events and its basis. None stands for one that has been altered."""
    events: dict[str | None, list[Event]] = {job.id: [] for job in rows}
    for event in intact_events_of(service, [job.id for job in rows]) if rows else ():
        events.get(event.get("job"), []).append(event)
    return [
        None if _differs(job, events[job.id]) else _with_rules(service, _with_events(job, events[job.id]))
        for job in rows
    ]


def _differs(job: Job, events: Sequence[Event]) -> bool:
    """Says whether the row shows a verdict and differs from its events. No trigger guards a job's row."""
    if job.verdict is None and job.status != Status.DONE:
        return False
    expected: Json = {}
    for event in events:
        with suppress(ValueError, TypeError, KeyError):  # an event that cannot be read vouches for nothing
            if event["sequence"] <= job.receipt_sequence:  # a later one came after the row was read
                expected |= columns_after(event)
    expected.pop("decision", None)  # it is never shown, and release 0.1.0 does not write it
    return not {"id", "verdict"} <= expected.keys() or any(getattr(job, name) != expected[name] for name in expected)


def _with_events(job: Job, events: Sequence[Event]) -> Job:
    found: Json = {}
    for event in events:
        with suppress(TypeError, KeyError):
            match event["action"]:
                case Action.SUBMITTED:
                    found["labels"] = event["details"].get("labels", {})
                case Action.REVIEWED:
                    found["review"] = review_in(event)
                case Action.FAILED if job.status == Status.ERROR:
                    found["failure"] = event["details"]
    return replace(job, **found)


def _with_rules(service: Service, job: Job) -> Job | None:
    basis = (job.basis or enter(service, job)) if job.status == Status.DONE else None
    if basis is None:
        return job
    rules = rules_of(service, basis)
    return replace(job, basis=basis, outdated_rules=rules.outdated) if rules else None


def wait_for(service: Service, caller: Caller, job: Job, seconds: float) -> Job:
    deadline, announced = time.monotonic() + seconds, False
    while not job.ended and not draining.is_set() and (left_s := deadline - time.monotonic()) > 0:
        if announced:  # wrongly, as after a restore of the database
            time.sleep(min(LOOK_AGAIN_S, left_s))
        else:
            announced = service.endings.wait(job.id, min(LOOK_AGAIN_S, left_s))
        job = get_job(service, caller, job.id)
    return job


def list_jobs(service: Service, caller: Caller, limit: int, cursor: str | None = None, **filters: Any) -> Page[Job]:
    """Lists the newest first. The cursor is the id of the last job seen."""
    try:
        before = _row_of(service, caller, cursor) if cursor else None
    except NotFound:
        raise InvalidInput([BAD_CURSOR]) from None
    if caller.project is not None and filters.setdefault("project", caller.project) != caller.project:
        return Page([], None)
    search = _search(service, **filters)
    with service.database.read() as connection:
        rows = [] if search.bases == [] else jobs.newest(connection, search, before, limit + 1)
    page = Page.of(as_listed(service, rows), limit, lambda job: job.id)
    if "review" in filters:  # the events have the last word
        wanted = DECISIONS[filters["review"]]
        return Page(
            [job for job in page.items if (job.review["decision"] if job.review else None) == wanted], page.next
        )
    return page


def _search(
    service: Service,
    label: str | None = None,
    mark: str | None = None,
    since: str | None = None,
    until: str | None = None,
    review: str | None = None,
    rule: str | None = None,
    outdated: bool | None = None,
    **columns: str | None,
) -> jobs.Search:
    if (mark, rule, outdated) != (None, None, None):
        catch_up(service, columns.get("project"))
    if rule is not None:
        _require_known(service, rule)
    if review is not None:
        columns["decision"] = DECISIONS[review]

    def is_wanted(rules: Rules) -> bool:
        return (rule is None or rule in rules.used) and outdated in (None, bool(rules.outdated))

    search = jobs.Search(columns, label, mark, since, until)
    if rule is not None or outdated:
        return replace(search, bases=bases_where(service, is_wanted))
    # A job without a result is not outdated either.
    return search if outdated is None else replace(search, not_bases=bases_where(service, lambda each: each.outdated))


def _require_known(service: Service, rule: str) -> None:
    """An empty list for a mistyped id would say that no job is affected. A removed rule may still have stored jobs."""
    if rule not in all_rules() and not bases_where(service, lambda each: rule in each.used):
        hint = suggestion(rule, all_rules())
        raise InvalidInput([Fault("rule", Message("unknown_rule", "is not a known rule{suggestion}", suggestion=hint))])
