"""The request and the result of a check."""

from api_spec.base import Submission
from api_spec.members import Members, Result


class CheckRequest(Submission):
    members = Members("Of any kinds. Results keep this order", required=True)


class CheckResult(Result):
    pass
