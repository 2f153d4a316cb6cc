"""The types of job. They compute and store nothing themselves, so the command line can run them locally."""

from collections.abc import Container

from services.files.uploads import MODEL
from services.job_types.analysis import ANALYSIS
from services.job_types.base import JobType
from services.job_types.check import CHECK
from services.job_types.cyclic_test import CYCLIC_TEST
from services.job_types.sizing import SIZING

JOB_TYPES: dict[str, JobType] = {job_type.name: job_type for job_type in (CHECK, ANALYSIS, CYCLIC_TEST, SIZING)}
QUEUES = tuple(dict.fromkeys(job_type.queue for job_type in JOB_TYPES.values()))


def queue_of(type_name: str, uploads: Container[str]) -> str:
    """A model may take minutes to read, so its check waits with the long jobs."""
    return ANALYSIS.queue if MODEL in uploads else JOB_TYPES[type_name].queue
