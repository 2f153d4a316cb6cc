"""The parts of a comparison. An annotation is the field's description in the API."""

from typing import Annotated, Any, NotRequired, TypedDict, cast

from rules.engine.messages import Coded, Message
from rules.engine.result_types import CheckWord, VerdictWord


class Marked(TypedDict):
    mark: Annotated[str, "The mark of a member or of the building. `(job)` stands for a job whose building has no mark"]
    external_id: NotRequired[str]


class Standing(TypedDict):
    """How a member, or the job as a whole, stands in one of the two jobs."""

    verdict: VerdictWord
    ratio: Annotated[float | None, "The ratio of the governing rule"]
    governing: str | None
    not_passing: Annotated[list[str], "The rules that fail or are not checked"]
    waived: Annotated[list[str], "The rules that are waived"]


class ComparedMember(Marked):
    kind: Annotated[str, "`job` for the checks on the building and on the job as a whole"]
    before: Annotated[Standing | None, "Null if it was added"]
    after: Annotated[Standing | None, "Null if it was removed"]


class FixedMember(ComparedMember):
    waived: Annotated[list[str], "The rules that did not pass and are now waived"]
    relaxed: Annotated[bool, "Whether `relaxed` has an entry for it or for the job as a whole"]


class ChangedInput(TypedDict):
    path: str
    before: Annotated[Any | None, "The stated value, or else the default. Null if there is none"]
    after: Any | None


class ChangedRatio(TypedDict):
    rule: str
    before: float | None
    after: float | None
    verdict_before: Annotated[CheckWord | None, "Null if the result does not list the rule"]
    verdict_after: CheckWord | None


class ChangedMember(ComparedMember):
    inputs: list[ChangedInput]
    ratios: Annotated[list[ChangedRatio], "One entry for each rule whose ratio or verdict differs"]


class Relaxation(Marked, ChangedInput, Coded):
    """One change that makes a pass easier. The code is that of its `message`."""

    message: str
    rule: NotRequired[
        Annotated[str, "The rule that is waived, or whose demand no longer comes from an analysis or a test"]
    ]
    reason: NotRequired[Annotated[str, "The reason of the waiver"]]


def relaxation(marked: Marked, path: str, before: Any, after: Any, why: Message) -> Relaxation:
    return cast(Relaxation, {**marked, "path": path, "before": before, "after": after, "message": why, **why.coded()})


class Differences(TypedDict):
    newly_failing: Annotated[
        list[ComparedMember], "The members that become `fail` or `incomplete`, or that are added with such a verdict"
    ]
    fixed: list[FixedMember]
    added: list[ComparedMember]
    removed: list[ComparedMember]
    changed: list[ChangedMember]
    relaxed: Annotated[
        list[Relaxation], "Every limit that was relaxed, every demand that was lowered, and every waiver that was added"
    ]
    unchanged: Annotated[int, "How many members have the same inputs and ratios"]
