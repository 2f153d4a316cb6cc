"""Checks a sheet that holds its evidence. It needs no template, so a sheet of any release can be checked."""

import codecs
import html
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.foundations.canonical import sha256
from services.foundations.errors import Unreadable
from services.use_cases.audit.offline import Finding, verify_evidence
from services.use_cases.audit.seal import END_TAG, EVIDENCE_TAG, SEAL_TAG, SHEET, checksum, plain_lines
from services.use_cases.audit.signing import PublicKey, from_base64
from services.use_cases.audit.verify import Break, Receipt, Verification

_SHOWN = re.compile(r'<\w+ data-shows="([^"<]*)"[^<>]*>(?:<[^<>]*>)?([^<]*)')
_SIGNS = {"pass": "✓", "fail": "✕", "incomplete": "!", "not_checked": "!"}
_MOST_QUOTED = 120  # characters


def is_sheet(file: PurePath, content: bytes) -> bool:
    """The name counts too: a browser would show the users' texts in bare evidence as a page, if it were so named."""
    return file.suffix.lower() in (".html", ".htm") or _in_utf8(content[:4096]).lstrip().startswith(b"<")


def verify_sheet(content: bytes, pinned: Sequence[PublicKey] = (), receipt: Receipt | None = None) -> Finding:
    page, evidence = _take(plain_lines(_in_utf8(content)), EVIDENCE_TAG)
    page, seal_text = _take(page, SEAL_TAG)
    if EVIDENCE_TAG not in page and SEAL_TAG not in page:
        raise Unreadable(
            Message(
                "sheet_without_evidence",
                "The file is not evidence, nor a sheet that holds evidence. "
                "Download the sheet with /report?evidence=true, and keep the file as it is.",
            )
        )
    seal = _seal_in(seal_text)
    if seal is None:
        return _broken(0, Message("seal_missing", "the seal is missing or altered, or the file is cut off"))
    try:
        finding = verify_evidence(evidence, pinned, receipt)
    except Unreadable:
        return _broken(0, Message("sheet_evidence_unreadable", "the evidence in the sheet is missing or altered"))
    if finding.key is None:
        return finding
    count = finding.verification.events
    if not finding.key.has_signed(SHEET, seal):
        return _broken(count, Message("seal_not_signed", "the seal does not match its signature"))
    if sha256(evidence) != seal["evidence_sha256"]:
        return _broken(
            count, Message("other_evidence", "the evidence differs from the evidence that was signed with the sheet")
        )
    result = json.loads(json.loads(evidence)["result"])
    shown = _SHOWN.findall(page.decode(errors="replace"))
    if fault := next(_wrongly_shown(shown, result), None):
        return _broken(count, fault)
    if sha256(page) != seal["page_sha256"]:
        return _broken(count, _edit(page, from_base64(seal["lines"])))
    return replace(finding, shown=len(shown))


def _broken(events: int, reason: Message) -> Finding:
    return Finding(Verification(events, Break(None, None, None, reason)))


def _in_utf8(content: bytes) -> bytes:
    """A browser follows a byte-order mark, and guesses no other encoding, since the sheet names its own."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace").encode()
    return content.removeprefix(codecs.BOM_UTF8)


def _take(page: bytes, tag: bytes) -> tuple[bytes, bytes]:
    """Returns the page with this element emptied, and what it held. Markup inside it stays in the page."""
    before, found, rest = page.partition(tag)
    held, bracket, after = rest.partition(b"<")
    return before + found + bracket + after, held if (bracket + after).startswith(END_TAG) else b""


def _seal_in(text: bytes) -> Json | None:
    with suppress(ValueError, RecursionError):
        match seal := json.loads(text):
            case {"format": str(name)} if name != SHEET and re.fullmatch(r"kentei-sheet-\d{1,3}", name):
                raise Unreadable(
                    Message("sheet_format_unknown", "The sheet's format {format} needs a newer kentei.", format=name)
                )
            case dict():
                return seal
    return None


def _wrongly_shown(shown: list[tuple[str, str]], result: Json) -> Iterator[Message]:
    for pointer, escaped in shown:
        text = html.unescape(escaped).strip()
        try:
            value, names = _follow(pointer, result)
        except (LookupError, TypeError, ValueError):
            yield Message("shown_not_in_result", "the sheet shows {place}, which the result lacks", place=_cut(pointer))
            continue
        if not (_is_ratio(text, value) if pointer.endswith("/ratio") else _is_verdict(text, value)):
            yield Message(
                "shown_differs",
                'the sheet shows "{shown}" for {place}, but the signed result has {signed}',
                shown=_cut(text),
                place=_cut(f"{pointer} ({', '.join(names)})" if names else pointer),
                signed=_cut(json.dumps(value)),
            )


def _follow(pointer: str, result: Json) -> tuple[Any, list[str]]:
    """Returns the value at a JSON pointer, and the mark and the rule that it belongs to."""
    value: Any = result
    names: list[str] = []
    for step in pointer.split("/")[1:]:
        if isinstance(value, list):
            value = value[int(step)]
        else:
            names += [str(value[name]) for name in ("mark", "rule") if name in value]
            value = value[step]
    return value, names


def _is_ratio(text: str, ratio: Any) -> bool:
    """Rounding may differ between releases, but never takes a ratio across 1."""
    if ratio is None:
        return text in ("–", "∞")
    try:
        return bool(abs(float(text) - ratio) <= 0.01 * max(1, abs(ratio)) and (float(text) > 1) == (ratio > 1))
    except (TypeError, ValueError):
        return False


def _is_verdict(text: str, verdict: Any) -> bool:
    """The sign before the word is the same in every language and release."""
    return (text[:1] if text[:1] in _SIGNS.values() else None) == _SIGNS.get(str(verdict))


def _edit(page: bytes, checksums: bytes) -> Message:
    lines = page.split(b"\n")
    changed = (index for index, line in enumerate(lines) if checksum(line) != checksums[4 * index : 4 * index + 4])
    index = next(changed, len(lines) - 1)
    line = lines[index][:10_000].decode(errors="replace")
    words = " ".join(html.unescape(re.sub("<[^<>]*>", " ", line)).split())
    return Message(
        "sheet_edited",
        'the sheet was changed after it was signed, first at line {line}, which now reads "{text}"',
        line=index + 1,
        text=_cut(words or line),
    )


def _cut(text: str) -> str:
    return text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + "…"
