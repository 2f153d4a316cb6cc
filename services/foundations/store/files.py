"""Files, kept by their hash: uploads, samples and histories. Events say whose they are."""

import sqlalchemy as sa

from rules.engine.messages import Message
from services.foundations.canonical import sha256
from services.foundations.errors import Conflict
from services.foundations.store.database import Database, insert_if_absent
from services.foundations.store.tables import files

_THIS = files.c.sha256 == sa.bindparam("digest")
_EXISTS = sa.select(files.c.sha256).where(_THIS)
_SIZE = sa.select(sa.func.length(files.c.content)).where(_THIS)
_CONTENT = sa.select(sa.cast(files.c.content, sa.LargeBinary)).where(_THIS)


def add(connection: sa.Connection, content: bytes) -> str:
    digest = sha256(content)
    if not connection.scalar(_EXISTS, {"digest": digest}):
        insert_if_absent(connection, files, sha256=digest, content=content)
    return digest


def size(connection: sa.Connection, digest: str) -> int | None:
    size_bytes: int | None = connection.scalar(_SIZE, {"digest": digest})
    return size_bytes


def intact(connection: sa.Connection, digest: str) -> bytes | None:
    content: bytes | None = connection.scalar(_CONTENT, {"digest": digest})
    return content if content is not None and sha256(content) == digest else None


def read(database: Database, digest: str) -> bytes:
    with database.read() as connection:
        if (content := intact(connection, digest)) is None:
            raise Conflict(
                Message(
                    "file_altered", "The file {hash} has been altered or removed. Verify the audit trail.", hash=digest
                )
            )
    return content
