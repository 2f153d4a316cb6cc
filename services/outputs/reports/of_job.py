"""A stored job as a subject. This alone among the reports needs the store, which is slow to import."""

from functools import cache
from typing import IO

import orjson

from rules.engine.result_types import Result
from services.foundations.store import files
from services.foundations.store.jobs import Job
from services.job_types.check.model_check import with_members
from services.outputs.reports.sheet import render_sheet
from services.outputs.reports.subject import Subject
from services.use_cases.access.reviews import reviews_of
from services.use_cases.audit.signing import Signer
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.documents import input_of, result_of
from services.use_cases.jobs.evidence import evidence_of
from services.use_cases.jobs.find import get_job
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


def sheet_and_evidence(
    service: Service, caller: Caller, signer: Signer, job_id: str, language: str, mark: str | None
) -> tuple[str, IO[bytes]]:
    """Give both as of the same event of the job, for `sealed` to join. The caller closes the evidence."""
    while True:
        job = get_job(service, caller, job_id)
        sheet = render_sheet(subject_of(service, caller, job), language, mark, sealed=True)
        evidence = evidence_of(service, caller, signer, job_id)
        if get_job(service, caller, job_id).receipt == job.receipt:
            return sheet, evidence
        evidence.close()  # a review came in between, and the sheet may not show it
