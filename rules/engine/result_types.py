"""The parts of every result. The code and the schemas of the API both follow these types.

An annotation is the field's description in the API. A field that release 0.1.0 did not store is never required.
"""

from typing import Annotated, Any, Literal, NotRequired, TypeAlias, TypedDict

from rules.engine.json_types import Json
from rules.engine.messages import Coded, Message

VerdictWord: TypeAlias = Literal["pass", "incomplete", "fail"]
CheckWord: TypeAlias = Literal["not_applicable", "waived", "pass", "not_checked", "fail"]
Side: TypeAlias = Literal["left", "right"]
Defaults: TypeAlias = Annotated[Json, "The defaults that were used, by the path of the field"]


class Place(TypedDict, total=False):
    """Where in an analysis or an assessment a check is at its worst."""

    run: Annotated[int, "In an analysis, the index of the worst run"]
    storey: Annotated[int, "The worst storey, counted from 1"]
    placement: Annotated[str, "The path of the brace, joint, spring, column or beam that has the highest ratio"]
    leg: Annotated[Side, "The leg of a chevron or V"]
    line: Annotated[int, "The column line, counted from 1 at the left"]
    bay: Annotated[int, "The bay of a beam, counted from 1 at the left"]
    case: Annotated[str, "In an assessment, the name of the worst case"]
    element: Annotated[str, "In an assessment, the id of the worst element"]


class RuleOutcome(Coded):
    """What one rule says. The code is that of its `reason`, or of its `doubt` if it is waived."""

    rule: str
    version: int
    verdict: CheckWord
    demand: Annotated[float | None, "Null if it is infinite or cannot be computed"]
    capacity: Annotated[float | None, "Null if it cannot be computed"]
    unit: str
    ratio: Annotated[
        float | None,
        "The demand divided by the capacity, without rounding. In a failing check, null means that the ratio is "
        "not finite",
    ]
    reason: NotRequired[Annotated[str, "Why the check is not checked, is waived, fails or has no ratio"]]
    doubt: NotRequired[Annotated[str, "What a waived rule found in the request"]]
    advisory: NotRequired[Annotated[bool, "The check does not count towards the verdict"]]
    observed: NotRequired[
        Annotated[dict[str, float | None], "The values that the analysis or the test gave at that place"]
    ]


class Check(Place, RuleOutcome):
    """One rule on one member."""


class Notice(Coded):
    """A warning. Without a `code`, its `id` is the code of its message."""

    id: str
    message: str
    field: NotRequired[Annotated[str, "The input or quantity concerned"]]
    value: NotRequired[Annotated[float | None, "The value of a field that is outside its tested range"]]
    range: NotRequired[Annotated[list[float | None], "The lower and the upper end of the tested range"]]


def notice(message: Message, id: str | None = None) -> Notice:
    """The warning that gives this message. Its id is the message's code, unless several messages share one id."""
    warning: Notice = {"id": id or message.code, "message": message}
    return {**warning, **message.coded()} if id or message.arguments else warning


class Proposal(TypedDict, total=False):
    """What a hint and a candidate of a sizing both say about their side effects."""

    warnings: list[Notice]
    outside_tested_range: Annotated[list[str], "The fields and quantities that the change takes outside it"]


_Change = TypedDict("_Change", {"from": Any, "to": Any})  # `from` is a word of Python


class Hint(_Change, Proposal, Coded):
    """One change that makes a failing member pass. The code is that of its `note`."""

    path: str
    governing: str | None
    ratio: Annotated[float | None, "The ratio of the governing rule after the change"]
    message: str
    note: NotRequired[Annotated[str, "What to confirm before adopting it"]]


class Judged(TypedDict):
    """What the rules of one kind say about a member or a building."""

    verdict: VerdictWord
    waived: int
    governing: str | None
    ratio: Annotated[float | None, "The ratio of the governing rule"]
    quantities: dict[str, float | None]
    defaults: Defaults
    warnings: list[Notice]
    checks: list[Check]


class Labels(TypedDict):
    kind: str
    mark: str
    external_id: NotRequired[str]


class Hints(Coded, total=False):
    hints: Annotated[list[Hint], "Given on request for a member that fails. The smallest change comes first"]
    hints_note: Annotated[str, "Why there is no hint"]


class MemberResult(Labels, Judged, Hints):
    """The code is that of its `reason` or its `hints_note`; it never has both."""

    reason: NotRequired[Annotated[str, "Why a brace of a model is not checked. Its kind is `unknown`"]]


_Counts = TypedDict("_Counts", {"pass": int, "incomplete": int, "fail": int})  # `pass` is a word of Python


class Summary(_Counts):
    members: int
    waived: int


class Pack(TypedDict):
    name: str
    version: str


class Coverage(TypedDict, total=False):
    rule_versions: Annotated[
        dict[str, int],
        "The version of every rule of the kinds in the job, including rules that the result does not list",
    ]
    not_checked: Annotated[dict[str, list[str]], "For each kind, what no rule checks"]


class Versions(TypedDict):
    engine_version: str
    packs: Annotated[list[Pack], "The rule packs installed"]


class Result(Coverage, Versions):
    """What the result of every type of job has."""

    verdict: VerdictWord
    summary: Summary
    members: list[MemberResult]
