"""The calculation sheet of a job: one HTML file that needs nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import orjson

from rules.engine.results import Json
from services.records.summary import Record

if TYPE_CHECKING:
    from services.context import Caller, Service
    from services.store.jobs import Job


@dataclass(frozen=True)
class Subject:
    """What a sheet is about. A job that was computed locally has no `job`, receipt or reviews."""

    type: str
    request: Json
    result: Json
    file: Callable[[str], bytes]
    record: Callable[[str], Record]
    job: "Job | None" = None
    receipt: Json | None = None
    reviews: Sequence[Json] = ()


def subject_of(service: "Service", caller: "Caller", job: "Job") -> Subject:
    # A local sheet needs none of the store, which is slow to import.
    from services.access.reviews import reviews_of
    from services.jobs import read
    from services.records.store import get_record
    from services.store import files

    digests = cache(lambda: read.files_of(service, job))
    return Subject(
        job.type,
        result=orjson.loads(read.result_of(service, job)),
        request=orjson.loads(read.input_of(service, job)),
        file=lambda name: files.read(service.database, digests()[name]),
        record=lambda record_id: get_record(service, caller, record_id),
        job=job,
        receipt={"project": job.project, "sequence": job.receipt_sequence, "hash": job.receipt_hash},
        reviews=reviews_of(service, job),
    )
