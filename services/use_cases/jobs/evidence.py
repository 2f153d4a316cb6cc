"""Writes a job's evidence: one JSON file that can be checked with no server or database."""

import base64
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

import orjson
import sqlalchemy as sa

from rules.engine.messages import Message
from services.foundations.errors import Conflict, Unavailable
from services.foundations.store import files, jobs
from services.foundations.store.jobs import Job
from services.foundations.store.tables import events, heads, inputs, results
from services.use_cases.audit.chain import NO_HASH
from services.use_cases.audit.contents import Broken, Contents, record_ids
from services.use_cases.audit.signing import EVIDENCE, Signer
from services.use_cases.audit.verify import FILE_BROKEN, Receipt
from services.use_cases.context import Caller, Service
from services.use_cases.jobs.find import get_job


def evidence_of(service: Service, caller: Caller, signer: Signer, job_id: str, histories: bool = False) -> IO[bytes]:
    """Returns a temporary file, for the caller to close.

    So a break is found before a byte is sent, and a slow reader holds no transaction open.
    """
    job = get_job(service, caller, job_id)
    try:
        with ExitStack() as unless_whole, service.database.snapshot() as connection:
            spool = unless_whole.enter_context(tempfile.TemporaryFile())
            spool.writelines(_pieces(connection, signer, job, histories))
            spool.seek(0)
            unless_whole.pop_all()
    except Broken as error:
        raise Conflict(
            Message(
                "trail_broken",
                "The trail is broken, so no evidence is signed: {reason}. Verify the audit trail.",
                reason=error.found.reason,
            )
        ) from None
    except OSError as error:
        raise Unavailable(
            Message("no_room_for_evidence", "The evidence cannot be written to the temporary folder. It may be full.")
        ) from error
    return spool


def _pieces(connection: sa.Connection, signer: Signer, job: Job, histories: bool) -> Iterator[bytes]:
    contents = Contents(job.project, job.id, Receipt(**job.receipt))
    yield b'{"format":%b,\n"events":[' % orjson.dumps(EVIDENCE)
    chain = sa.select(events.c.body, events.c.hash).filter_by(project=job.project).order_by(events.c.sequence)
    with connection.execute(chain.execution_options(yield_per=500)) as rows:
        for index, (text, digest) in enumerate(rows):
            contents.follow(text, digest)
            yield (b",\n" if index else b"\n") + orjson.dumps(text)
    yield b"]"
    head = connection.execute(sa.select(heads.c.sequence, heads.c.hash).filter_by(project=job.project)).first()
    contents.end_at(*head or (0, NO_HASH))
    yield _field("reviews", contents.reviews)

    ids: list[str] = []
    for name, table in (("input", inputs), ("result", results)):
        document = jobs.document(connection, table, job.id)
        contents.check_document(name, document)
        yield _field(name, document)
        if document and table is inputs:
            ids = record_ids(document)
    records = connection.scalars(sa.select(events.c.body).where(events.c.hash.in_(ids)).order_by(events.c.hash)).all()
    contents.check_records(ids, records)
    yield _field("records", records)

    yield b',\n"files":{'
    for index, digest in enumerate(contents.files(records, histories)):
        content = files.intact(connection, digest)
        contents.require(content is not None, FILE_BROKEN.filled(name=digest))
        yield b'%b\n"%b":"%b"' % (b"," if index else b"", digest.encode(), base64.b64encode(content or b""))
    statement = {"project": job.project, "sequence": contents.sequence, "hash": contents.hash}
    yield b"}" + _field("public_key", signer.public.pem)
    yield _field("head", signer.sign(EVIDENCE, statement | {"job": job.id, "histories": histories})) + b"}\n"


def _field(name: str, value: object) -> bytes:
    return b',\n"%b":%b' % (name.encode(), orjson.dumps(value))
