"""Lists the register, which holds each mark's latest verdict in a project, and its history."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import orjson

from api_spec.register import RegisterRow
from api_spec.statuses import Status
from rules.engine.faults import InvalidInput
from rules.engine.messages import Message, put_code
from rules.engine.values import text_fault
from services.foundations.paging import BAD_CURSOR, Page
from services.foundations.store import jobs, register
from services.foundations.store.jobs import Job
from services.foundations.store.register import Entry
from services.job_types.registry import JOB_TYPES
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.find import ALTERED, as_listed
from services.use_cases.jobs.index import catch_up

_WITHHELD = Message("pass_withheld", "The member passes its own checks, but its job does not pass {rule}.")
_LATER_DAMAGED = Message(
    "later_job_damaged", "The later job {job} cannot be read, and it may hold this mark. Verify the audit trail."
)
_EXPORTED_AT_ONCE = 1000


@dataclass(frozen=True)
class Search:
    project: str | None = None
    latest: bool = True
    label: str | None = None
    mark: str | None = None
    verdict: str | None = None


Place = tuple[str, int, str]  # a row's project, its job's number and its mark


def list_members(
    service: Service, caller: Caller, limit: int, cursor: str | None = None, **filters: Any
) -> Page[RegisterRow]:
    """Lists project by project: the latest in the order of the marks, and the history with the oldest job first."""
    search, after = Search(**filters), _place_of(cursor) if cursor else None
    if after and not caller.sees(after[0]):
        raise InvalidInput([BAD_CURSOR])
    if search.project is not None and not caller.sees(search.project):
        return Page([], None)
    only = search.project or caller.project
    damaged = [job for job in catch_up(service, only) if search.latest and _may_enter(job)]
    with service.database.read() as connection:
        projects = [only] if only else register.projects(connection)
    found: list[tuple[Place, RegisterRow]] = []
    for project in (each for each in projects if not after or each >= after[0]):
        start = after if after and after[0] == project else None
        own = max((job for job in damaged if job.project == project), key=lambda job: job.number, default=None)
        for place, row in _rows(service, project, search, start, limit + 1, own):
            found.append((place, row))
            if len(found) > limit:
                return Page([row for _, row in found[:limit]], _cursor_of(found[limit - 1][0]))
    return Page([row for _, row in found], None)


def every_member(service: Service, caller: Caller, **filters: Any) -> Iterator[RegisterRow]:
    page = list_members(service, caller, _EXPORTED_AT_ONCE, **filters)
    yield from page.items
    while page.next:
        page = list_members(service, caller, _EXPORTED_AT_ONCE, page.next, **filters)
        yield from page.items


def _may_enter(job: Job) -> bool:
    return job.type not in JOB_TYPES or JOB_TYPES[job.type].enters_register


def _rows(
    service: Service, project: str, search: Search, after: Place | None, at_once: int, damaged: Job | None
) -> Iterator[tuple[Place, RegisterRow]]:
    """`damaged` is the project's last job that the register lacks. No pass before it is known to be the latest."""
    verdicts = [search.verdict] if search.verdict else []
    if damaged and search.verdict == "incomplete":
        verdicts.append("pass")
    while True:
        filters = search.label, search.mark, verdicts
        with service.database.read() as connection:
            rows: Sequence[register.Row] = (
                register.latest_rows(connection, project, at_once, after[2] if after else None, *filters)
                if search.latest
                else register.history_rows(connection, project, at_once, after[1:] if after else None, *filters)
            )
            stored = jobs.numbered(connection, {row.job for row in rows})
        listed = {job.number: job for job in as_listed(service, stored) if job.project == project}
        for number, entry in rows:
            after = project, number, entry.mark
            if number in listed:  # otherwise the row is no job's, which verification reports
                row = _row(listed[number], entry, damaged)
                if search.verdict in (None, row["verdict"]):
                    yield after, row
        if len(rows) < at_once:
            return


def _row(job: Job, entry: Entry, damaged: Job | None) -> RegisterRow:
    verdict = entry.verdict or "incomplete"
    reason = _WITHHELD.filled(rule=entry.withheld_by) if entry.withheld_by else None
    if verdict == "pass" and job.status != Status.DONE:
        verdict, reason = "incomplete", ALTERED
    elif verdict == "pass" and damaged and damaged.number > job.number:
        verdict, reason = "incomplete", _LATER_DAMAGED.filled(job=damaged.id)
    row: RegisterRow = {
        "project": job.project,
        "mark": entry.mark,
        "kind": entry.kind,
        "verdict": verdict,
        "ratio": entry.ratio,
        "governing": entry.governing,
        "waived": entry.waived,
        "reason": reason,
        "job": job.id,
        "type": job.type,
        "title": job.title,
        "labels": job.labels,
        "submitted_by": job.submitted_by,
        "submitted_at": job.submitted_at,
        "review": job.review,
        "outdated_rules": list(job.outdated_rules),
    }
    if reason:
        put_code(row, reason)
    return row


def _cursor_of(place: Place) -> str:
    return base64.urlsafe_b64encode(orjson.dumps(place)).decode().rstrip("=")


def _place_of(cursor: str) -> Place:
    try:
        project, number, mark = orjson.loads(base64.urlsafe_b64decode(cursor + "=="))
        if not text_fault(project) and 0 <= int(number) < 2**53 and isinstance(mark, str) and "\0" not in mark:
            return project, int(number), mark
    except (ValueError, TypeError, OverflowError):
        pass
    raise InvalidInput([BAD_CURSOR])
