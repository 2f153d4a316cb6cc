"""The member that a form starts from: one of a job's, or a kind's example."""

from collections.abc import Mapping
from typing import NamedTuple

import orjson

from rules.engine import Kind
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.values import choice_fault
from rules.registry import kinds
from rules.waivers import Waivers
from services.foundations.errors import NotFound
from services.job_types.check.model_check import with_members
from services.outputs.presenters import presenter_class
from services.server.http.common import caller, service
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.kept_files import upload_of


class Source(NamedTuple):
    kind: Kind
    member: Json
    waivers: list[Json]  # those that touch this member
    labels: Json  # the job's project and title
    request: Json


def source_of(asked: Mapping[str, str]) -> Source:
    if "job" not in asked:
        kind = kind_named(asked.get("kind", next(iter(kinds()))))
        return Source(kind, dict(kind.example), [], {}, {})
    job = get_job(service(), caller(), asked["job"])
    request = orjson.loads(input_of(service(), job))
    request = with_members(request, lambda role: upload_of(service(), job, role)[1])
    presenter = presenter_class(job.type).for_request(request)
    if presenter.lists_candidates:
        members = presenter(request, orjson.loads(result_of(service(), job))).checked_members()
    else:
        members = presenter.given_members(request)  # which a job has even without a result
    index = asked.get("member", "0")
    if not (index.isascii() and index.isdigit() and len(index) < 10 and int(index) < len(members)):
        raise NotFound(Message("no_such_member", "The job has no such member."))
    member = members[int(index)]
    kind = kind_named(member["kind"])
    reasons = Waivers.of(request).of_mark(kind, member["mark"])
    waivers = [{"rule": rule, "reason": reason} for rule, reason in reasons.items()]
    return Source(kind, member, waivers, {"project": job.project, "title": job.title or ""}, request)


def kind_named(name: str) -> Kind:
    if fault := choice_fault(name, kinds()):
        raise InvalidInput([Fault("kind", fault)])
    return kinds()[name]
