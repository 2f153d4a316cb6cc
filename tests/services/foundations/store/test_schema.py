import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from services.foundations.errors import Misconfigured
from services.foundations.store.schema import migrate, open_database
from services.foundations.store.tables import metadata
from services.use_cases.audit.verify import verify
from tests.support.stack import Stack
from tests.support.store import Store


@pytest.fixture(scope="module")
def store(backend, tmp_path_factory):
    with Stack(backend, tmp_path_factory.mktemp("store")) as stack:
        store = Store(stack)
        store.fill(1)
        yield store


@pytest.mark.parametrize("table", ["events", "inputs", "results"])
@pytest.mark.parametrize("verb", ["update", "delete", "wholesale"])
def test_records_are_append_only(store, table, verb):
    statement = {
        "update": f"UPDATE {table} SET body = 'x'",
        "delete": f"DELETE FROM {table}",
        # Each database has a way to remove rows that fires no DELETE trigger.
        "wholesale": f"REPLACE INTO {table} SELECT * FROM {table}" if store.database.is_sqlite else f"TRUNCATE {table}",
    }[verb]
    with pytest.raises(sa.exc.DBAPIError, match=f"{table} is append-only"):
        store.sql(statement)
    assert verify(store.database).as_json() == {"valid": True, "events": 3}


def test_the_migrations_build_the_declared_tables(store):
    with store.database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, metadata) == []
        for name, table in metadata.tables.items():  # Alembic does not compare primary keys
            key = sa.inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()


def test_migrating_again_changes_nothing(store):
    migrate(store.database)
    assert verify(store.database).as_json() == {"valid": True, "events": 3}


def test_a_database_of_a_newer_version_is_refused(new_stack, backend):
    stack = new_stack(backend)
    Store(stack).sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Misconfigured, match="newer version of kentei"):
        open_database(stack.settings)
