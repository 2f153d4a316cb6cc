"""Works out from a job's events what its evidence must hold. Both the writer and the checker of evidence use this."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import orjson

from api_spec.trail import Event
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.histories import is_history
from services.foundations.canonical import sha256
from services.use_cases.audit.chain import NO_HASH
from services.use_cases.audit.job_events import Action
from services.use_cases.audit.verify import JOB_WITHOUT_EVENT, Break, Receipt, document_fault, link_fault


class Broken(Exception):
    def __init__(self, found: Break) -> None:
        super().__init__(found.reason)
        self.found = found


@dataclass
class Contents:
    """Follows a project's chain from its first event, and keeps the events of one job."""

    project: str
    job: str
    receipt: Receipt | None = None
    sequence: int = 0
    hash: str = NO_HASH
    own: list[Event] = field(default_factory=list)
    reviews: list[str] = field(default_factory=list)

    def require(self, holds: object, reason: Message, sequence: int | None = None) -> None:
        if not holds:
            raise Broken(Break(self.project, sequence, self.job, reason))

    def follow(self, text: str, digest: str) -> None:
        self.sequence += 1
        if fault := link_fault(text, digest, self.project, self.sequence, self.hash):
            raise Broken(Break(self.project, self.sequence, self.job, fault))
        self.hash, event = digest, orjson.loads(text)
        if self.receipt and self.receipt.sequence == self.sequence:
            self.require(self.receipt.hash == digest, Receipt.REWRITTEN, self.sequence)
        if event.get("job") == self.job:
            self.own.append(event)
            if event["action"] == Action.REVIEWED:
                self.reviews.append(text)

    def end_at(self, sequence: int, digest: str) -> None:
        self.require(
            (sequence, digest) == (self.sequence, self.hash),
            Message("head_differs", "the chain does not end at its signed head"),
            sequence,
        )
        if self.receipt:
            self.require(self.receipt.sequence <= sequence, Receipt.CUT, self.receipt.sequence)
        self.require(self.details(Action.SUBMITTED), JOB_WITHOUT_EVENT)

    def details(self, action: Action) -> Json:
        found = [event["details"] for event in self.own if event["action"] == action]
        self.require(
            len(found) <= 1, Message("event_repeated", "the job has more than one event {action}", action=action.value)
        )
        return found[0] if found else {}

    def check_document(self, name: str, text: str | None) -> None:
        digest = self.details(Action.SUBMITTED if name == "input" else Action.FINISHED).get(f"{name}_sha256")
        if fault := document_fault(name, text, digest):
            raise Broken(Break(self.project, None, self.job, fault))

    def check_records(self, ids: Sequence[str], records: Sequence[str]) -> None:
        self.require(
            [*map(sha256, records)] == ids,
            Message("record_broken", "a record that the input names is missing or altered"),
        )

    def files(self, records: Sequence[str], histories: bool) -> list[str]:
        """Returns the hashes of the files that belong in the evidence."""
        named = (event["details"].get("files", {}) for event in (*self.own, *map(orjson.loads, records)))
        return sorted({digest for each in named for name, digest in each.items() if histories or not is_history(name)})


def record_ids(input_text: str) -> list[str]:
    return sorted({motion["record"] for motion in orjson.loads(input_text).get("motions", ()) if "record" in motion})
