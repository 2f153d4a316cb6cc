"""What the connections must be, whatever their surroundings say."""

from dataclasses import replace

import psycopg
import pytest
import sqlalchemy as sa

from services.foundations.errors import Unavailable
from services.foundations.settings import Settings
from services.foundations.store import jobs
from services.foundations.store.database import Database
from services.worker.broker import celery_app
from tests.support.needs import POSTGRES
from tests.support.store import Store


@pytest.mark.slow
def test_options_in_the_address_leave_the_timeouts_and_the_isolation(new_stack):
    settings = new_stack("postgresql").settings
    given = {"options": "-c lock_timeout=7s -c default_transaction_isolation=serializable"}
    url = sa.make_url(settings.database_url).update_query_dict(given).render_as_string(hide_password=False)
    database = Database(replace(settings, database_url=url))
    names = ("lock_timeout", "idle_in_transaction_session_timeout", "transaction_isolation")
    with database.snapshot() as connection:
        assert connection.exec_driver_sql("SHOW transaction_isolation").scalar() == "repeatable read"
    with database.write() as connection:
        shown = [connection.exec_driver_sql(f"SHOW {name}").scalar() for name in names]
    database.engine.dispose()
    assert shown == ["7s", "15s", "read committed"]


def test_the_broker_of_another_program_is_not_used(monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://another/")
    app = celery_app(Settings())
    assert app.connection_for_read().hostname == app.connection_for_write().hostname == "localhost"


def cut_other_connections(stack):
    with psycopg.connect(POSTGRES, autocommit=True) as server:
        server.execute("SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity WHERE datname = %s", [stack.name])


@pytest.mark.slow
def test_a_connection_that_was_cut_while_idle_is_replaced(new_stack):
    store = Store(new_stack("postgresql"))
    [job] = store.fill(1)
    cut_other_connections(store.stack)
    assert store.now(job) == job


@pytest.mark.slow
@pytest.mark.parametrize("block", [Database.read, Database.write])
def test_a_connection_that_is_cut_before_a_prepared_statement_is_an_outage(new_stack, block):
    store = Store(new_stack("postgresql"))
    [job] = store.fill(1)
    with pytest.raises(Unavailable), block(store.database) as connection:
        cut_other_connections(store.stack)
        jobs.find(connection, job.id)
    assert store.now(job) == job


def test_prepared_statements_are_committed_or_undone_with_their_transaction(new_stack, backend):
    store = Store(new_stack(backend))
    job = store.submit()
    with store.database.write() as connection:
        assert jobs.update_if_unchanged(connection, job, {"progress": 0.25})
    assert store.now(job).progress == 0.25  # this read leaves its connection in the pool for the next write
    with pytest.raises(sa.exc.IntegrityError), store.database.write() as connection:
        jobs.update_if_unchanged(connection, job, {"progress": 0.5})
        jobs.update_if_unchanged(connection, job, {"progress": None})
    assert store.sql("SELECT progress FROM jobs") == [(0.25,)]
