"""A stored job as a subject. This alone among the reports needs the store, which is slow to import."""

from functools import cache

import orjson

from services.access.reviews import reviews_of
from services.context import Caller, Service
from services.jobs import read
from services.jobs.types.model_check import with_members
from services.records.store import get_record
from services.reports.subject import Subject
from services.store import files
from services.store.jobs import Job


def subject_of(service: Service, caller: Caller, job: Job) -> Subject:
    digests = cache(lambda: read.files_of(service, job))

    def file(name: str) -> bytes:
        return files.read(service.database, digests()[name])

    return Subject(
        job.type,
        result=orjson.loads(read.result_of(service, job)),
        request=with_members(orjson.loads(read.input_of(service, job)), file),
        file=file,
        record=lambda record_id: get_record(service, caller, record_id),
        job=job,
        receipt=job.receipt,
        reviews=reviews_of(service, job),
    )
