"""What the connections must be, whatever their surroundings say."""

from dataclasses import replace

import sqlalchemy as sa

from services.foundations.settings import Settings
from services.foundations.store.database import Database
from services.worker.broker import celery_app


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
