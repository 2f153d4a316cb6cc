"""Lists the members of a job's result, a page at a time."""

from itertools import islice

import orjson

from rules.engine.faults import InvalidInput
from rules.engine.result_types import MemberResult
from services.foundations.paging import BAD_CURSOR, Page
from services.foundations.store.jobs import Job
from services.use_cases.context import Service
from services.use_cases.jobs.documents import result_of


def members_of(service: Service, job: Job, limit: int, cursor: str = "0", **filters: str) -> Page[MemberResult]:
    page = numbered_members(orjson.loads(result_of(service, job))["members"], limit, cursor, **filters)
    return Page([member for _, member in page.items], page.next)


def numbered_members(
    members: list[MemberResult], limit: int, cursor: str = "0", **filters: str
) -> Page[tuple[int, MemberResult]]:
    """Lists members with their indices, in the order submitted. The cursor counts the matching ones already seen."""
    if not (cursor.isascii() and cursor.isdigit() and len(cursor) < 10):
        raise InvalidInput([BAD_CURSOR])
    matching = (each for each in enumerate(members) if all(each[1].get(key) == value for key, value in filters.items()))
    end = int(cursor) + limit
    return Page.of(list(islice(matching, int(cursor), end + 1)), limit, lambda _: str(end))
