"""Every registered type of job with its computation, for the server and the workers."""

from collections.abc import Container

from api_spec.job_types import REGISTRY
from services.files.uploads import MODEL
from services.job_types.base import LONG_JOBS, job_type_named

JOB_TYPES = {each.name: job_type_named(each.name) for each in REGISTRY}
QUEUES = tuple(dict.fromkeys(job_type.queue for job_type in JOB_TYPES.values()))


def queue_of(type_name: str, uploads: Container[str]) -> str:
    """A model may take minutes to read, so its job waits with the long jobs."""
    return LONG_JOBS if MODEL in uploads else JOB_TYPES[type_name].queue
