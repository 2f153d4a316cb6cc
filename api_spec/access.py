"""Reviews on the wire."""

from typing import Any

from api_spec import trail
from api_spec.base import OneOf, Request, Text
from api_spec.queries import page_of
from api_spec.typed import schema_of

DECISIONS = ("approve", "reject")


class Remark(Text):
    """Text that may be left blank, as a form's box is."""

    def __init__(self, description: str) -> None:
        super().__init__(description, 5000)
        self.json_schema = {"type": "string", "maxLength": self.longest}

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        blank = isinstance(value, str) and not value.strip()
        return None if blank else super()._deserialize(value, attr, data, **kwargs)


class ReviewRequest(Request):
    decision = OneOf(DECISIONS, required=True)
    comment = Remark("The reviewer's comment")
    reason = Remark(
        "The reason for approving a job that fails, is incomplete, has waivers or is outdated. A comment is also "
        "accepted as the reason"
    )
    result_sha256 = Text(
        "The hash of the result that you reviewed. The review is refused if the job's result has another hash"
    )


Review = schema_of(trail.Review)
ReviewPage = page_of(Review)
