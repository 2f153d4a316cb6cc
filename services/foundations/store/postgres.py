"""Connects to PostgreSQL with timeouts that hold, also behind a connection pooler."""

import logging
import selectors
from functools import cache
from typing import Any

import sqlalchemy as sa

from services.foundations.settings import Settings

log = logging.getLogger(__name__)
# A host that vanishes closes no connection, and TCP by itself waits for hours. Each end watches the other.
_KEEPALIVES = {"keepalives_idle": 5, "keepalives_interval": 2, "keepalives_count": 5}
_POOLED = "behind a pooler"
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)  # Windows has no poll


def postgres_engine(url: sa.URL, settings: Settings) -> sa.Engine:
    needed = {
        # A frozen process must soon lose a project's lock, or nobody could take its job back.
        "idle_in_transaction_session_timeout": str(round(1000 * min(max(settings.lease_s / 2, 3), 15))),
        "lock_timeout": "30s",
        "synchronous_commit": "on",  # no receipt for what a crash could still undo
    }
    engine = sa.create_engine(
        url,
        connect_args=_connect_arguments(url, needed),
        isolation_level="READ COMMITTED",  # whoever waited for a project's lock must see its holder's writes
        pool_size=15,  # opened as needed, and kept: a new connection costs more than a small job
        max_overflow=0,
        pool_use_lifo=True,
        hide_parameters=True,
    )
    _keep_behind_a_pooler(engine, needed)
    sa.event.listen(engine, "checkout", _prepare_for_use)
    return engine


def use_transaction(connection: sa.Connection, wanted: bool) -> None:
    """Without one, a query takes one round trip in place of three. Behind a pooler, the timeouts always need one."""
    driver: Any = connection.connection.driver_connection
    if (autocommit := not wanted and _POOLED not in connection.info) != driver.autocommit:
        driver.autocommit = autocommit


def _prepare_for_use(connection: Any, *_: object) -> None:
    """An idle connection has something to read only if it has been closed. A ping would cost a round trip."""
    with _Selector() as selector:
        selector.register(connection, selectors.EVENT_READ)
        if selector.select(timeout=0):
            raise sa.exc.InvalidatePoolError  # the pool then connects again
    connection.autocommit = False


def _connect_arguments(url: sa.URL, needed: dict[str, str]) -> dict[str, int | str]:
    on_server = needed | {f"tcp_{name}": value for name, value in _KEEPALIVES.items()}
    # Keepalives rest while data is in flight, and `tcp_user_timeout` covers that time.
    on_client = {"connect_timeout": 3, "tcp_user_timeout": 15_000, **_KEEPALIVES}
    # The address may add to the timeouts or change them, but does not drop them.
    options = [*(f"-c {name}={value}" for name, value in on_server.items()), *url.normalized_query.get("options", ())]
    return {
        **{name: value for name, value in on_client.items() if name not in url.query},
        "options": " ".join(options),
        "client_encoding": "utf8",
    }


def _keep_behind_a_pooler(engine: sa.Engine, needed: dict[str, str]) -> None:
    """PgBouncer drops a connection's options, and may give each transaction another connection to the server."""
    set_locally = "; ".join(f"SET LOCAL {name} = '{value}'" for name, value in needed.items())

    @sa.event.listens_for(engine, "connect")
    def check(connection: Any, pooled: sa.pool.ConnectionPoolEntry) -> None:
        arrived = connection.execute("SELECT name FROM pg_settings WHERE source = 'client'").fetchall()
        connection.rollback()
        if needed.keys() - {name for (name,) in arrived}:
            pooled.info[_POOLED] = True
            connection.prepare_threshold = None  # a prepared statement stays on one connection to the server
            _warn_once()

    @sa.event.listens_for(engine, "begin")
    def set_again(connection: sa.Connection) -> None:
        if _POOLED in connection.info:
            connection.exec_driver_sql(set_locally)


@cache
def _warn_once() -> None:
    log.warning(
        "A connection pooler, such as PgBouncer, drops the options of the database connection. kentei therefore sets "
        "its timeouts in each transaction, and `options` in KENTEI_DATABASE_URL have no effect. "
        "To use them, connect to PostgreSQL directly."
    )
