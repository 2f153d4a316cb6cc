import json
import socket
import sqlite3
from contextlib import closing

import pytest

from services.cli.demo import demo_requests
from services.foundations.examples import bundled
from tests.support.stack import listening, until


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.parametrize(
    ("host", "cause"), [("0.0.0.0", "loopback only"), ("0", "loopback only"), ("127.0.0.1", "another with --port")]
)
def test_serve_refuses_an_address_before_it_makes_anything(kentei, tmp_path, taken_port, host, cause):
    """The port is taken, so an attempt to bind shows as the other message."""
    outcome = kentei("serve", "--host", host, "--port", taken_port)
    assert outcome.exit_code == 2
    assert cause in outcome.stderr
    assert not any(tmp_path.iterdir())


def test_a_read_only_database_is_not_called_an_outage(kentei, tmp_path):
    assert kentei("migrate").exit_code == 0
    content = bytearray((tmp_path / "kentei-data/kentei.sqlite").read_bytes())
    content[18:20] = 3, 1  # the header's way to forbid writing, which binds root too
    (tmp_path / "kentei.sqlite").write_bytes(content)
    outcome = kentei("audit", "verify", "--data-dir", tmp_path)
    assert outcome.exit_code == 2
    assert "is read-only" in outcome.stderr


def test_the_demo_submits_once_and_sigterm_stops_it_cleanly(new_stack):
    stack, jobs = new_stack(), []
    for run in (1, 2):
        server = stack.start_server("--demo")
        until(lambda run=run: stack.log.count(f"Try the API at {stack.url}/docs") == run)
        assert f"calculation sheets at {stack.url}/\n" in stack.log
        jobs.append([(job["id"], job["status"]) for job in stack.http.get("/v1/jobs").json()["items"]])
        server.terminate()
        assert server.wait(60) == 0
        assert not listening(stack.port)
    assert jobs[0] == jobs[1]
    assert [status for _, status in jobs[0]] == ["done"] * len(demo_requests())
    assert stack.log.count("Verdict: ") == 2 * len(demo_requests())
    assert "Traceback" not in stack.log


def test_migrate_makes_a_database_and_can_be_repeated(kentei):
    assert [kentei("migrate", "--data-dir", "新しい/100% data").exit_code for _ in range(2)] == [0, 0]
    outcome = kentei("audit", "verify", env={"KENTEI_DATA_DIR": "新しい/100% data"})
    assert (outcome.exit_code, outcome.stdout) == (0, "The trail is valid: 0 events.\n")


@pytest.mark.parametrize("folder", [".", "absent"])
def test_verify_without_a_database_is_bad_input(kentei, tmp_path, folder):
    outcome = kentei("audit", "verify", "--data-dir", folder)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "no database" in outcome.stderr
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("content", [b"", b"not a database" * 100])
def test_verify_does_not_vouch_for_another_file(kentei, tmp_path, content):
    (tmp_path / "kentei.sqlite").write_bytes(content)
    outcome = kentei("audit", "verify", "--data-dir", ".")
    assert (outcome.exit_code, outcome.stdout) == (2, "")


def test_a_broken_trail_fails(kentei, new_stack):
    stack = new_stack().start()
    stack.ended(stack.http.post("/v1/checks", json=bundled("timber-specimens")).json()["id"])
    stack.kill(stack.server)
    verify = ("audit", "verify", "--data-dir", stack.settings.data_dir)
    assert kentei(*verify).exit_code == 0
    with closing(sqlite3.connect(stack.settings.sqlite_file)) as database, database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall()
        for (name,) in triggers:
            database.execute(f"DROP TRIGGER {name}")
        database.execute("DELETE FROM events WHERE sequence = 1")
    text, as_json = kentei(*verify), kentei(*verify, "--json")
    assert (text.exit_code, as_json.exit_code) == (1, 1)
    assert "BROKEN" in text.stdout
    assert json.loads(as_json.stdout)["valid"] is False


@pytest.mark.parametrize(
    ("command", "settings", "cause"),
    [("worker", {}, "KENTEI_BROKER_URL"), ("migrate", {"KENTEI_LEASE_S": "soon"}, "KENTEI_LEASE_S")],
)
def test_a_bad_setting_is_named(kentei, command, settings, cause):
    outcome = kentei(command, env=settings)
    assert outcome.exit_code == 2
    assert cause in outcome.stderr


@pytest.mark.parametrize(
    "command", ["keys create --name A --role admin", "webhooks add http://127.0.0.1:1/", "migrate"]
)
def test_a_command_says_that_it_made_a_new_store(new_stack, command):
    stack = new_stack()
    first, second = (stack.kentei(*command.split(), "--data-dir", "mistyped") for _ in range(2))
    assert (first.returncode, len(first.stdout.splitlines())) == (0, 1)
    assert f"Created a new, empty database at {stack.folder / 'mistyped/kentei.sqlite'}" in first.stderr
    assert "new, empty database" not in second.stderr


def test_verify_warns_of_a_project_without_events(kentei):
    kentei("keys", "create", "--name", "A", "--role", "admin", "--project", "tower")
    assert kentei("audit", "verify", "--project", "tower").stderr == ""
    assert "the project towr has no events" in kentei("audit", "verify", "--project", "towr").stderr
