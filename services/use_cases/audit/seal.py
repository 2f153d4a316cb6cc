"""Puts evidence into a sheet and signs the two together. `docs/reference/audit-trail.md` describes the format."""

import base64
import hashlib
import zlib
from collections.abc import Iterator
from typing import IO

from services.foundations.canonical import canonical, sha256
from services.use_cases.audit.signing import Signer

SHEET = "kentei-sheet-1"
EVIDENCE_TAG = b'<script type="application/json" id="kentei-evidence">'
SEAL_TAG = b'<script type="application/json" id="kentei-seal">'
END_TAG = b"</script>"


def sealed(sheet: str, evidence: IO[bytes], signer: Signer) -> Iterator[bytes]:
    """Yields the file in pieces, so that the evidence is never held whole."""
    body, closing, rest = plain_lines(sheet.encode()).rpartition(b"</body>")
    before, between, after = body + EVIDENCE_TAG, END_TAG + b"\n" + SEAL_TAG, END_TAG + b"\n" + closing + rest
    yield before
    digest = hashlib.sha256()
    while piece := evidence.read(1 << 20):
        # The same JSON on one line, in which nothing can end the element.
        piece = piece.replace(b"<", rb"\u003c").replace(b"\n", b"")
        digest.update(piece)
        yield piece
    page = before + between + after  # with both elements, so that they cannot be moved
    statement = {
        "format": SHEET,
        "page_sha256": sha256(page),
        "evidence_sha256": digest.hexdigest(),
        "lines": base64.b64encode(b"".join(map(checksum, page.split(b"\n")))).decode(),
    }
    yield between + canonical(signer.sign(SHEET, statement)) + after + b"\n"


def plain_lines(content: bytes) -> bytes:
    """Undoes what mail, git and editors do to line ends, which a browser does not show."""
    return content.replace(b"\r\n", b"\n").replace(b"\r", b"\n").rstrip(b"\n")


def checksum(line: bytes) -> bytes:
    """This only finds the place of an edit. The hash of the page tells whether there is one."""
    return zlib.crc32(line).to_bytes(4)
