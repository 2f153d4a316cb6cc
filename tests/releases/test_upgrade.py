"""The data of release 0.1.0 goes through the migrations, on both databases."""

import shutil
import subprocess
import sys
from functools import cache

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.config import Config

import migrations
from services.foundations.store.schema import is_current, migrate
from services.foundations.store.tables import metadata
from services.server.app import create_app
from services.use_cases.audit.verify import verify
from services.use_cases.jobs.execute import execute
from tests.releases.freeze import HERE, read
from tests.support.keys import bearer
from tests.support.store import Store

MANIFEST = read(HERE / "0.1.0/manifest.json")
IDS = {name: path.rpartition("/")[2] for name, path in MANIFEST["jobs"].items()}
LATEST = {"B1": "pass", "B2": "pass", "B3": "fail", "B4": "incomplete"}  # of the model, which came last
KILLED_HALFWAY = """
import os, sqlalchemy as sa
from services.foundations.settings import Settings
from services.foundations.store.database import Database
from services.foundations.store.schema import migrate
database = Database(Settings.from_environment())
sa.event.listen(database.engine, "after_cursor_execute", lambda *a: "INTO latest" in a[2] and os._exit(9))
migrate(database)
"""


@cache
def rows_of_0_1_0(folder):
    engine = sa.create_engine(f"sqlite:///{shutil.copy(HERE / '0.1.0/data/kentei.sqlite', folder)}")
    tables = sa.MetaData()
    tables.reflect(engine)
    with engine.connect() as connection:
        rows = {table: connection.execute(table.select()).mappings().all() for table in tables.sorted_tables}
    engine.dispose()
    return {table: each for table, each in rows.items() if table.name != "alembic_version"}


@pytest.fixture
def store(new_stack, backend, tmp_path_factory):
    """A store at the schema of 0.1.0, with the data that it wrote."""
    store, config = Store(new_stack(backend)), Config()
    config.set_main_option("script_location", migrations.__path__[0])
    store.drop_triggers()
    with store.database.write() as connection:
        metadata.drop_all(connection)
        connection.exec_driver_sql("DROP TABLE alembic_version")
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        for table, rows in rows_of_0_1_0(tmp_path_factory.getbasetemp()).items():
            connection.execute(table.insert(), rows)
    return store


def client_of(store, role="admin"):
    client = create_app(store.service).test_client()
    client.environ_base["HTTP_AUTHORIZATION"] = bearer(MANIFEST["keys"][role])["Authorization"]
    return client


def verdicts(client, query=""):
    return {row["mark"]: row["verdict"] for row in client.get(f"/v1/members?{query}").json["items"]}


def test_a_killed_migration_runs_again_and_the_old_jobs_are_in_the_register(store):
    assert subprocess.run([sys.executable, "-c", KILLED_HALFWAY], env=store.stack.environment).returncode == 9
    assert not is_current(store.database)
    migrate(store.database)
    assert store.sql("SELECT id FROM jobs WHERE status = 'done' AND basis IS NULL") == []
    assert verify(store.database).broken is None
    client = client_of(store)
    assert verdicts(client).items() >= (LATEST | {"TB1": "pass", "G1": "pass"}).items()
    history = client.get("/v1/members?mark=B1&latest=false").json["items"]
    assert [row["job"] for row in history] == [IDS[name] for name in ("check", "schedule", "st-bridge", "ifc")]
    reviewed = [job for word in ("approved", "rejected") for job in client.get(f"/v1/jobs?review={word}").json["items"]]
    assert len(reviewed) == len(store.sql("SELECT DISTINCT job_id FROM events WHERE action = 'job.reviewed'")) > 0

    execute(store.service, IDS["queued"])  # it fails B2, but was submitted before the model
    assert verdicts(client, "mark=B2") == {"B2": "pass"}
    assert verify(store.database).broken is None


def test_old_jobs_name_the_rules_that_would_apply_to_them_now(store):
    migrate(store.database)
    client = client_of(store, "reviewer")
    outdated = {name: set(client.get(path).json["outdated_rules"]) for name, path in MANIFEST["jobs"].items()}

    def jobs_with(rule):
        return {name for name, rules in outdated.items() if rule in rules}

    assert jobs_with("timber_brb.fatigue") == jobs_with("cyclic_test.moved") == {"cyclic-test"}
    assert jobs_with("rc_beam.plausible_inputs") == {"check"}
    assert jobs_with("building.ground_motion") == {"frame", "shear-model"}
    assert jobs_with("building.time_step") == {"shear-model"}  # the frame did not pass, so nothing would be confirmed
    assert (jobs_with("building.column_compression"), jobs_with("building.braced_beam")) == ({"frame"}, set())
    assert jobs_with("schedule.skipped_members") == {"schedule", "st-bridge"}
    assert outdated["inverse-design"] == outdated["queued"] == set()
    listed = {job["id"] for job in client.get("/v1/jobs?outdated=true").json["items"]}
    assert listed == {IDS[name] for name, rules in outdated.items() if rules}

    job = MANIFEST["jobs"]["shear-model"]
    assert "building.ground_motion" in client.get(f"{job}/report").text.partition("<dl>")[0]
    assert "building.ground_motion" in client.get(f"{job}/export").text.partition("outdated_rules")[2].split("\n")[0]
    assert 'id="outdated"' in client.get(f"/jobs/{IDS['check']}/members/0").text
    assert all("Run 1 (" in client.get(path).text for path in (f"{job}/report", job.removeprefix("/v1")))
    refused = client.post(f"{job}/reviews", json={"decision": "approve"})
    assert (refused.status_code, refused.json["errors"][0]["code"]) == (422, "outdated_approval_needs_reason")
    assert client.post(f"{job}/reviews", json={"decision": "approve", "comment": "Run again"}).status_code == 201


def test_a_damaged_job_stops_no_migration_and_leaves_no_earlier_pass(store):
    store.drop_triggers()
    store.sql("UPDATE results SET body = '{' WHERE job_id = :job", job=IDS["st-bridge"])
    migrate(store.database)
    client = client_of(store)
    assert verdicts(client).items() >= (LATEST | {"TB1": "incomplete"}).items()
    assert verdicts(client, "verdict=pass&limit=2") == {"B1": "pass", "B2": "pass"}
    assert "TB1" in verdicts(client, "verdict=incomplete")
    assert client.get("/v1/members?mark=TB1").json["items"][0]["arguments"] == {"job": IDS["st-bridge"]}
    assert verify(store.database).broken.job == IDS["st-bridge"]


def test_a_job_that_an_old_worker_finishes_after_the_migration_is_entered(store):
    finish = "UPDATE jobs SET status = :status WHERE id = :job"
    store.sql(finish, status="running", job=IDS["ifc"])
    migrate(store.database)
    store.sql(finish, status="done", job=IDS["ifc"])
    assert verify(store.database).broken is None
    assert verdicts(client_of(store)).items() >= LATEST.items()
    assert verify(store.database).broken is None
