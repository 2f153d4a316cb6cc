"""What a server, an environment or a running job must not change."""

import shlex
import subprocess
import uuid
from dataclasses import replace

import psycopg
import pytest
import sqlalchemy as sa

from services.foundations.errors import Misconfigured
from services.foundations.settings import Settings
from services.foundations.store.database import Database
from services.foundations.store.schema import migrate, open_database
from services.use_cases.audit.verify import verify
from services.worker.broker import celery_app
from tests.support.needs import POSTGRES, ROOT, need_postgres, need_program
from tests.support.store import Store


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["EUC_JP", "SQL_ASCII"])
def test_a_database_that_is_not_utf8_is_refused(encoding):
    need_postgres()
    name = f"kentei_test_{uuid.uuid4().hex}"
    settings = Settings(database_url=sa.make_url(POSTGRES).set(database=name).render_as_string(hide_password=False))
    with psycopg.connect(POSTGRES, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
        try:
            for start in open_database, lambda settings: migrate(Database(settings)):
                with pytest.raises(Misconfigured, match=f"encoding is {encoding}, and kentei needs UTF8"):
                    start(settings)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.mark.slow
def test_a_connection_is_utf8_durable_and_watched_whatever_the_defaults(new_stack, monkeypatch):
    stack = new_stack("postgresql")
    Store(stack).sql(f"ALTER DATABASE {stack.name} SET synchronous_commit = off")
    monkeypatch.setenv("PGCLIENTENCODING", "EUC_JP")
    stack.database.engine.dispose()
    names = ("client_encoding", "synchronous_commit", "tcp_keepalives_idle")
    assert [Store(stack).sql(f"SHOW {name}")[0][0] for name in names] == ["UTF8", "on", "5"]


def test_the_result_backend_of_another_program_is_not_used(monkeypatch):
    monkeypatch.setenv("CELERY_RESULT_BACKEND", "cache+memory://")
    assert celery_app(Settings()).backend.as_uri() == "disabled://"


def test_the_documented_backup_of_sqlite_ends_while_the_database_is_written(new_stack, tmp_path):
    need_program("sqlite3")
    store = Store(new_stack(data_dir=tmp_path / "kentei-data"))
    store.fill(1)
    assert store.sql("PRAGMA page_size") == [(16384,)]
    store.sql("CREATE TABLE ballast AS SELECT zeroblob(40000000) AS content")
    guide = (ROOT / "docs/guide/operations.md").read_text(encoding="utf-8")
    (command,) = (line for line in guide.splitlines() if line.startswith("sqlite3 "))
    (tmp_path / "backup").mkdir()
    with subprocess.Popen(shlex.split(command), cwd=tmp_path) as backup:
        for beat in range(20_000):  # as a running job's heartbeat, but faster
            store.sql("UPDATE jobs SET due = :beat", beat=beat)
            if backup.poll() is not None:
                break
        backup.kill()
    assert backup.returncode == 0
    copy = open_database(replace(store.stack.settings, data_dir=tmp_path / "backup"))
    assert verify(copy).as_json() == {"valid": True, "events": 3}
    copy.engine.dispose()
