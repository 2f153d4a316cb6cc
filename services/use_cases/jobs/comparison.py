"""Compares two stored jobs of one project."""

import orjson

from api_spec.comparisons import Comparison
from services.foundations.errors import NotFound
from services.foundations.store import files
from services.foundations.store.jobs import Job
from services.job_types.check.model_check import with_members
from services.job_types.comparison import NO_EARLIER_JOB, compare
from services.job_types.conditions import Finished
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.kept_files import files_of
from services.use_cases.records import get_record


def compare_jobs(service: Service, caller: Caller, later_id: str, earlier_id: str) -> Comparison:
    later = get_job(service, caller, later_id)
    try:
        earlier = get_job(service, Caller(caller.name, later.project, caller.role), earlier_id)
    except NotFound:
        raise NotFound(NO_EARLIER_JOB) from None
    return compare(finished(service, caller, earlier), finished(service, caller, later))


def finished(service: Service, caller: Caller, job: Job) -> Finished:
    result = orjson.loads(result_of(service, job))
    request = with_members(
        orjson.loads(input_of(service, job)), lambda name: files.read(service.database, files_of(service, job)[name])
    )
    return Finished(job.type, request, result, lambda record_id: get_record(service, caller, record_id), job.id)
