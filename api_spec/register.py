"""The register of members on the wire."""

from typing import Annotated

from api_spec.base import OneOf, Request, Text
from api_spec.labels import LabelFilter
from api_spec.members import VERDICTS
from api_spec.queries import PageQuery, QueryFlag, page_of
from api_spec.trail import LatestReview, Moment
from api_spec.typed import schema_of
from rules.engine.messages import Coded
from rules.engine.result_types import VerdictWord

EXPORTS = ("csv", "xlsx")


class RegisterRow(Coded):
    """The worst member of one mark in one job. The code is that of its `reason`."""

    project: str
    mark: str
    kind: str
    verdict: VerdictWord
    ratio: Annotated[float | None, "The ratio of the governing rule"]
    governing: str | None
    waived: Annotated[int, "How many checks are waived, of this mark and of the job as a whole"]
    reason: Annotated[str | None, "Why a member that passes its own checks is `incomplete` here"]
    job: Annotated[str, "The id of the job. The fields that follow describe that job"]
    type: str
    title: str | None
    labels: dict[str, str]
    submitted_by: str
    submitted_at: Moment
    review: LatestReview | None
    outdated_rules: list[str]


class _Search(Request):
    project = Text()
    label = LabelFilter("Count only the jobs with this label, such as `revision=B`")
    verdict = OneOf(VERDICTS)
    mark = Text()
    latest = QueryFlag("With `false`, every job's verdict is listed, the oldest first. The default is `true`")


class RegisterQuery(PageQuery, _Search):
    cursor = Text("The value of `next` in the previous page", 4000)


class RegisterExportQuery(_Search):
    format = OneOf(EXPORTS, load_default="csv")


RegisterPage = page_of(schema_of(RegisterRow))
