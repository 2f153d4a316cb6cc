"""The request and the result of a check."""

from api_spec.members import Members, Result
from api_spec.waivers import SubmissionWithWaivers


class CheckRequest(SubmissionWithWaivers):
    members = Members("Of any kinds. Results keep this order", required=True)


class CheckResult(Result):
    pass
