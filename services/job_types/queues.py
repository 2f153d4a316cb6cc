"""Says in which queue a job waits. Each queue has workers of its own, so that no job waits behind a slower kind."""

from services.foundations.settings import MB
from services.job_types.base import LONG_JOBS, QUICK_JOBS, SHORT_JOBS
from services.job_types.registry import JOB_TYPES

QUEUES = QUICK_JOBS, SHORT_JOBS, LONG_JOBS
# What each value of `kentei worker --queue` serves. Release 0.1.0 had these two values, so they must cover every job.
SERVED = {"checks": [QUICK_JOBS], "analyses": [SHORT_JOBS, LONG_JOBS]}
SMALL_MODEL_BYTES = 5 * MB  # as uploaded. A larger model may take minutes to read


def queue_of(type_name: str, model_bytes: int | None) -> str:
    """Even a small model takes seconds to read, so its job never waits with the plain checks."""
    queue = JOB_TYPES[type_name].queue
    if model_bytes is None or queue == LONG_JOBS:
        return queue
    return SHORT_JOBS if model_bytes <= SMALL_MODEL_BYTES else LONG_JOBS
