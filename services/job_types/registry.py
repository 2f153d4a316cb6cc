"""Every registered type of job with its computation, for the server and the workers."""

from api_spec.job_types import REGISTRY
from services.job_types.base import job_type_named

JOB_TYPES = {each.name: job_type_named(each.name) for each in REGISTRY}
