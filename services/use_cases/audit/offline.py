"""Checks what an auditor keeps, with no server or database: evidence, receipts and public keys."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.values import text_fault
from services.files.text import decode
from services.foundations.canonical import sha256
from services.foundations.errors import Unreadable
from services.use_cases.audit.contents import Broken, Contents, record_ids
from services.use_cases.audit.job_events import Action, review_in
from services.use_cases.audit.signing import EVIDENCE, RECEIPT, PublicKey, from_base64
from services.use_cases.audit.verify import Break, Receipt, Verification

_FIELDS: dict[str, type | tuple[type, ...]] = {
    "format": str,
    "events": list,
    "reviews": list,
    "input": str,
    "result": (str, type(None)),
    "records": list,
    "files": dict,
    "public_key": str,
    "head": dict,
}


class _WithRepeats(dict[str, Any]):
    """Parsers differ on which of two equal keys counts, so another reader could be shown the unchecked one."""


def _parse(content: bytes, what: Message) -> Json:
    def keep(pairs: list[tuple[str, Any]]) -> Json:
        return found if len(found := dict(pairs)) == len(pairs) else _WithRepeats(found)

    try:
        document = json.loads(content, object_pairs_hook=keep)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise Unreadable(
            Message(
                "file_not_json_object", "The file is not {what}: it is not a JSON object, or it is cut off.", what=what
            )
        )
    return document


def read_public_key(content: bytes) -> PublicKey:
    """Reads the key from PEM, or from the server's answer."""
    text = decode(content)
    is_json = text.lstrip().startswith("{")
    return PublicKey.from_pem(
        str(_parse(content, Message("a_public_key", "a public key")).get("public_key")) if is_json else text
    )


@dataclass(frozen=True)
class KeptReceipt:
    receipt: Receipt
    signed: Json

    @classmethod
    def read(cls, content: bytes) -> "KeptReceipt":
        """Reads a receipt, or anything that holds one as `receipt`."""
        document = _parse(content, Message("a_receipt", "a receipt"))
        match signed := document.get("receipt", document):
            case {"sequence": int(sequence), "hash": str(digest)} if 0 < sequence < 2**53 and not text_fault(digest):
                if (project := signed.get("project")) is None or not text_fault(project):
                    return cls(Receipt(project, sequence, digest), signed)
        raise Unreadable(
            Message("not_a_receipt", "The file is not a receipt: it needs the project, sequence and hash of an event.")
        )

    def signed_by(self, keys: Sequence[PublicKey], *, pinned: bool) -> bool:
        """Returns False if none of the keys can tell. Raises if the receipt is not theirs, though it should be."""
        if any(key.has_signed(RECEIPT, self.signed) for key in keys):
            return True
        if pinned or any(key.id == self.signed.get("key_id") for key in keys):
            reason = Message("receipt_altered", "the receipt is altered, or signed by another key")
            raise Broken(Break(self.receipt.project, self.receipt.sequence, None, reason))
        return False


@dataclass(frozen=True)
class Finding:
    verification: Verification
    key: PublicKey | None = None  # this and `job` only if the evidence holds
    job: Json | None = None
    shown: int | None = None  # of a sheet: how many verdicts and ratios were compared with the result


def verify_evidence(content: bytes, pinned: Sequence[PublicKey] = (), receipt: Receipt | None = None) -> Finding:
    evidence = _parse(content, Message("evidence", "evidence"))
    if evidence.get("format") != EVIDENCE and not {"events", "head"} <= evidence.keys():
        raise Unreadable(
            Message("not_evidence", 'The file is not evidence: it lacks "format": "{format}".', format=EVIDENCE)
        )
    count = len(events) if isinstance(events := evidence.get("events"), list) else 0
    try:
        key = _signing_key(evidence, pinned)
        return Finding(Verification(count, None), key, _vouched_job(evidence, receipt))
    except Broken as error:
        return Finding(Verification(count, error.found))
    except (Unreadable, ValueError, TypeError, KeyError, AttributeError):
        return Finding(
            Verification(
                count, Break(None, None, None, Message("evidence_unreadable", "a part of the file cannot be read"))
            )
        )


def _signing_key(evidence: Json, pinned: Sequence[PublicKey]) -> PublicKey:
    def require(holds: bool, reason: Message) -> None:
        if not holds:
            raise Broken(Break(None, None, None, reason))

    for name, kind in _FIELDS.items():
        require(
            name in evidence and isinstance(evidence[name], kind),
            Message("evidence_field_broken", "the field {field} is missing or altered", field=name),
        )
    require(
        evidence.keys() == _FIELDS.keys(),
        Message("evidence_field_unknown", "the file has an unknown field, which is not signed"),
    )
    require(
        _WithRepeats not in map(type, (evidence, *evidence.values())),
        Message("evidence_field_repeated", "the file has a field twice"),
    )
    require(evidence["format"] == EVIDENCE, Message("evidence_format", "the format is not {format}", format=EVIDENCE))
    key = PublicKey.from_pem(evidence["public_key"])
    require(key.pem == evidence["public_key"], Message("public_key_altered", "the public key is altered"))
    require(
        not pinned or key.id in {each.id for each in pinned},
        Message("key_not_pinned", "the file's key {key} is not one of the given public keys", key=key.id),
    )
    require(
        key.has_signed(EVIDENCE, evidence["head"]), Message("head_not_signed", "the head does not match its signature")
    )
    return key


def _vouched_job(evidence: Json, receipt: Receipt | None) -> Json:
    head, records, files = evidence["head"], evidence["records"], evidence["files"]
    contents = Contents(head["project"], head["job"], receipt)
    contents.require(
        not receipt or receipt.project in (None, head["project"]),
        Message("receipt_of_other_project", "the receipt belongs to another project"),
    )
    for text in evidence["events"]:
        contents.follow(text, sha256(text))
    contents.end_at(head["sequence"], head["hash"])
    contents.require(
        evidence["reviews"] == contents.reviews, Message("reviews_differ", "the reviews differ from those in the chain")
    )
    for name in ("input", "result"):
        contents.check_document(name, evidence[name])
    contents.check_records(record_ids(evidence["input"]), records)
    contents.require(
        sorted(files) == contents.files(records, head["histories"]),
        Message("evidence_files_differ", "a file is missing, or was added"),
    )
    for digest, text in files.items():
        contents.require(
            sha256(from_base64(text)) == digest,
            Message("evidence_file_altered", "the file {hash} is altered", hash=digest),
        )
    outcome = {name: contents.details(Action.FINISHED).get(name) for name in ("verdict", "waived")}
    if evidence["result"] is not None:
        result = json.loads(evidence["result"])
        stated = {"verdict": result["verdict"], "waived": result["summary"]["waived"]}
        contents.require(stated == outcome, Message("verdict_differs", "the result's verdict differs from its event"))
    submitted = next(event for event in contents.own if event["action"] == Action.SUBMITTED)
    decisions = [review_in(event) for event in contents.own if event["action"] == Action.REVIEWED]
    return {
        "id": head["job"],
        "project": head["project"],
        "reviews": len(decisions),
        **outcome,
        "submitted_by": submitted["actor"],
        "submitted_at": submitted["at"],
        "labels": submitted["details"].get("labels", {}),
        "decisions": decisions,
        "review": decisions[-1] if decisions else None,
    }
