"""A stored job as a subject. This alone among the reports needs the store, which is slow to import."""

from functools import cache

import orjson

from rules.engine.result_types import Result
from services.foundations.store import files
from services.foundations.store.jobs import Job
from services.job_types.check.model_check import with_members
from services.outputs.reports.subject import Subject
from services.use_cases.access.reviews import reviews_of
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.kept_files import files_of
from services.use_cases.records import get_record


def subject_of(service: Service, caller: Caller, job: Job) -> Subject[Result]:
    digests = cache(lambda: files_of(service, job))

    def file(name: str) -> bytes:
        return files.read(service.database, digests()[name])

    return Subject(
        job.type,
        result=orjson.loads(result_of(service, job)),
        request=with_members(orjson.loads(input_of(service, job)), file),
        file=file,
        record=lambda record_id: get_record(service, caller, record_id),
        job=job,
        receipt=job.receipt,
        reviews=reviews_of(service, job),
    )
