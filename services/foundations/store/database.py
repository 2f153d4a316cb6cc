"""Connections and transactions, on SQLite or PostgreSQL."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from rules.engine.messages import Message
from services.foundations.errors import Misconfigured, Unavailable
from services.foundations.settings import Settings
from services.foundations.store.postgres import postgres_engine, use_transaction
from services.foundations.store.prepared import Prepared

_AFTER_COMMIT = "after the commit"
_SHORT_BYTES = 2000  # about as long as an event, which the system sends at once and whole
_BEGIN_WRITING = Prepared(sa.text("BEGIN IMMEDIATE"))


class Database:
    def __init__(self, settings: Settings) -> None:
        url = _url(settings)
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self._write_lock: AbstractContextManager[Any] = nullcontext()
        if self.is_sqlite:
            self.engine = sa.create_engine(
                url,
                connect_args={"timeout": 30},
                max_overflow=-1,
                pool_use_lifo=True,  # a connection must read its pages again after another one has written
                hide_parameters=True,
            )
            sa.event.listen(self.engine, "connect", _prepare_sqlite)
            self._write_lock = threading.Lock()  # SQLite's own waiting is by sleeping, which is slow
        else:
            self.engine = postgres_engine(url, settings)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget_parent)

    def _forget_parent(self) -> None:
        """A connection shared with a forked child would hand one process the other's rows."""
        self.engine.dispose(close=False)
        if self.is_sqlite:
            self._write_lock = threading.Lock()

    @contextmanager
    def _connect(self) -> Iterator[sa.Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.InternalError, sa.exc.TimeoutError) as error:
            raise Unavailable(
                Message("database_unavailable", "The database is unavailable. Try again later.")
            ) from error

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """Each query in the block sees what has been committed by then."""
        with self._connect() as connection:
            if not self.is_sqlite:
                use_transaction(connection, wanted=False)
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """The reads in the block all see the same state."""
        with self._connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """The block is one transaction, which is committed at its end."""
        with self._write_lock, self._connect() as connection:
            if self.is_sqlite:
                # A plain BEGIN that later writes fails at once when another process is writing.
                _BEGIN_WRITING.change(connection)
            actions = connection.info[_AFTER_COMMIT] = list[Callable[[], None]]()
            yield connection
            connection.commit()
        for action in actions:
            action()


def after_commit(connection: sa.Connection, action: Callable[[], None]) -> None:
    """Runs the action once the block of `Database.write` has been committed, and never if the block raises."""
    connection.info[_AFTER_COMMIT].append(action)


def insert_if_absent(connection: sa.Connection, table: sa.Table, **values: Any) -> None:
    insert = sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)
    connection.execute(insert.on_conflict_do_nothing(), values)


def unindexed(connection: sa.Connection, column: sa.ColumnElement[str]) -> sa.ColumnElement[str]:
    """Keeps SQLite from choosing an index for this column. It has no statistics, and would often choose badly."""
    return column + "" if connection.dialect.name == "sqlite" else column


def plan_for_each_value(connection: sa.Connection) -> None:
    """PostgreSQL would reuse a search's plan, and a plan for a common value reads the whole table for a rare one."""
    if connection.dialect.name != "sqlite":
        use_transaction(connection, wanted=True)
        connection.exec_driver_sql("SET LOCAL plan_cache_mode = force_custom_plan")


def as_text(dialect: str, name: str) -> sa.ColumnElement[str]:
    """Lets the database decode this UTF-8 parameter. Decoding a large result here would hold two more copies."""
    content = sa.bindparam(name, type_=sa.LargeBinary)
    return sa.cast(content, sa.Text) if dialect == "sqlite" else sa.func.convert_from(content, "UTF8")


def send_ahead(connection: sa.Connection, content: bytes) -> bytes | sa.ColumnElement[str]:
    """Stands for the text later in this transaction, so that it need not be sent under a project's lock.

    PostgreSQL never times out a process that freezes in the middle of a long message. The text waits in
    a setting of the transaction's own, and IS NULL keeps it from being sent back.
    """
    if connection.dialect.name == "sqlite" or len(content) <= _SHORT_BYTES:
        return content
    connection.execute(
        sa.text("SELECT set_config('kentei.sent_ahead', :text, true) IS NULL"), {"text": content.decode()}
    )
    return sa.func.current_setting("kentei.sent_ahead")


def _url(settings: Settings) -> sa.URL:
    if not settings.database_url:
        return sa.URL.create("sqlite", database=str(settings.sqlite_file.absolute()))
    try:
        url = sa.make_url(settings.database_url)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise Misconfigured(
        Message(
            "bad_database_url",
            "KENTEI_DATABASE_URL must look like postgresql://user:password@host/name or sqlite:///file.",
        )
    )


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # transactions are begun explicitly, above
    # Damaged text must reach verification, which names the entry, and not pass for an outage.
    connection.text_factory = lambda content: content.decode(errors="replace")
    # Large pages more than halve the cost of storing a run's histories. Once in WAL mode, their size is fixed.
    for pragma in ("page_size = 16384", "journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
