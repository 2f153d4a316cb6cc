"""The service behind a real PgBouncer."""

import os
from dataclasses import replace

import pytest
import sqlalchemy as sa

from rules.registry import kinds
from services.foundations.errors import Misconfigured
from services.foundations.store.prepared import Prepared
from services.foundations.store.schema import open_database
from tests.support.needs import need_program
from tests.support.stack import free_port, listening, until

LOCK_TIMEOUT = Prepared(sa.select(sa.func.current_setting("lock_timeout")))


def through_pgbouncer(stack, mode="transaction", ignored="options"):
    """Starts it, and returns its URL."""
    url, port = sa.make_url(stack.settings.database_url), free_port()
    password = f" password={url.password}" if url.password else ""
    (config := stack.folder / "pgbouncer.ini").write_text(
        f"[databases]\n{url.database} = host={url.host} port={url.port or 5432} user={url.username}{password}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
        f"pool_mode = {mode}\nserver_round_robin = 1\nignore_startup_parameters = {ignored}\n"
    )
    stack.spawn(need_program("/usr/sbin/pgbouncer"), *(["--user=nobody"] if os.geteuid() == 0 else []), config)
    until(lambda: listening(port), 10)
    return url.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)


@pytest.mark.parametrize("mode", ["session", "transaction"])
def test_the_timeouts_hold_and_commits_wait_for_the_disk(new_stack, mode):
    stack = new_stack("postgresql")
    with stack.database.write() as connection:
        connection.exec_driver_sql(f"ALTER DATABASE {stack.name} SET synchronous_commit = off")
    database = open_database(replace(stack.settings, database_url=through_pgbouncer(stack, mode)))
    names = ("lock_timeout", "idle_in_transaction_session_timeout", "synchronous_commit")
    for _ in range(8):  # psycopg would prepare a statement at its sixth use
        with database.write() as writing, database.snapshot() as reading:
            for connection in (writing, reading):
                assert LOCK_TIMEOUT.rows(connection) == [("30s",)]  # this bypasses SQLAlchemy's execution
                assert [connection.exec_driver_sql(f"SHOW {name}").scalar() for name in names] == ["30s", "15s", "on"]
            assert reading.exec_driver_sql("SHOW transaction_isolation").scalar() == "repeatable read"
    database.engine.dispose()


def test_jobs_run_and_the_log_names_the_pooler_once(new_stack):
    stack = new_stack("postgresql")
    stack.options |= {"database_url": through_pgbouncer(stack), "broker_url": ""}
    stack.start_server()
    for _ in range(8):
        job = stack.http.post("/v1/checks", json={"members": [kinds()["timber_brb"].example]}).json()
        assert stack.ended(job["id"])["status"] == "done"
    assert stack.http.get("/v1/audit/verify").json() == {"valid": True, "events": 24}
    assert stack.log.count("A connection pooler") == 1
    assert "Traceback" not in stack.log


def test_a_pgbouncer_that_refuses_the_options_is_named_with_the_remedy(new_stack):
    stack = new_stack("postgresql")
    with pytest.raises(Misconfigured, match="Add `options` to `ignore_startup_parameters`"):
        open_database(replace(stack.settings, database_url=through_pgbouncer(stack, ignored="")))
