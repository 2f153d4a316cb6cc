"""What the audit trail holds and gives out. The code and the schemas of the API both follow these types."""

from typing import Annotated, Any, Literal, TypeAlias, TypedDict

from rules.engine.faults import DescribedFault

Moment: TypeAlias = Annotated[str, {"format": "date-time"}]


class Event(TypedDict):
    project: str
    sequence: int
    at: Moment
    actor: str
    action: str
    job: str | None
    details: dict[str, Any]
    previous: Annotated[str, "The hash of the event before"]
    hash: Annotated[str, "SHA-256 of the other fields as canonical JSON"]


class UnsignedReceipt(TypedDict):
    """A use case names an event in this way, and the server then signs it."""

    project: str
    sequence: int
    hash: str


class Receipt(UnsignedReceipt):
    key_id: str
    signature: Annotated[str, "The Ed25519 signature, in base64"]


class LatestReview(TypedDict):
    decision: Literal["approve", "reject"]
    by: str
    at: Moment


class _Review(TypedDict):
    id: Annotated[str, "The hash of its audit event"]
    job: str
    decision: Literal["approve", "reject"]
    comment: str | None
    reason: str | None
    result_sha256: str
    reviewed_by: str
    reviewed_at: Moment


class UnsignedReview(_Review):
    receipt: UnsignedReceipt


class Review(_Review):
    receipt: Receipt


class Change(TypedDict):
    stored: Any | None
    now: Any | None


class Difference(Change):
    path: str


class ChangedRule(Change):
    rule: str


class Comparison(TypedDict):
    """A replay finds this about a stored result and today's."""

    identical: bool
    verdict: Change
    differences: Annotated[list[Difference], "The differences, starting with those in verdicts"]
    total_differences: Annotated[int, "The number of all differences, including those that are not listed"]
    changed_rules: Annotated[list[ChangedRule], "The rules whose versions have changed"]
    engine_version: Change
    packs: Change
    refused: Annotated[list[DescribedFault], "The reasons why the current version gives no result"]


class UnsignedReplay(Comparison):
    receipt: UnsignedReceipt


class Replay(Comparison):
    receipt: Receipt
