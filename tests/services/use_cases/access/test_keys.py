import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from rules.engine.faults import InvalidInput
from rules.registry import kinds
from services.foundations.errors import Conflict, NotFound, Unavailable
from services.scripting import Client
from services.server.embedded import listen
from services.use_cases.access import keys
from services.use_cases.audit.verify import verify
from tests.support.keys import bearer, new_key


@pytest.mark.slow
def test_a_keys_life_on_a_running_server(new_stack, tmp_path):
    stack = new_stack().start()
    assert stack.http.get("/v1/jobs").status_code == 200
    made = stack.kentei("keys", "create", "--name", "佐藤", "--role", "submitter", "--project", "tower")
    [secret] = made.stdout.splitlines()
    assert stack.http.get("/v1/jobs").status_code == 401

    file = tmp_path / "check.json"
    file.write_text(json.dumps({"members": [kinds()["timber_brb"].example]}))
    stack.options["api_key"] = secret
    assert "verdict" in json.loads(stack.kentei("check", file, "--server", stack.url, "--json").stdout)
    trail = stack.http.get("/v1/audit/events", headers=bearer(secret)).json()["items"]
    assert [(event["action"], event["actor"]) for event in trail[:2]] == [
        ("key.created", "local"),
        ("job.submitted", "佐藤"),
    ]

    assert stack.kentei("keys", "revoke", "佐藤").returncode == 0
    assert [stack.http.get("/v1/jobs", headers=each).status_code for each in (bearer(secret), {})] == [401, 401]
    listed = stack.kentei("keys", "list").stdout
    assert "revoked" in listed
    assert secret not in listed + made.stderr + stack.log
    assert not any(secret.encode() in path.read_bytes() for path in stack.settings.data_dir.glob("kentei.sqlite*"))
    assert verify(stack.database).broken is None


@pytest.mark.parametrize("name", ["local", "Worker", "\uff4cocal ", " ", "\u200b", "two\nlines"])
def test_reserved_and_unreadable_names_are_refused(store, name):
    with pytest.raises(InvalidInput, match="name"):
        keys.create(store.database, name, "admin", "default")
    assert keys.is_open(store.database)


def test_revoking_takes_an_id_or_a_name_that_is_clear(store):
    first, second = (keys.create(store.database, name, "admin", "default")[0] for name in ("Ann", "ann"))
    with pytest.raises(Conflict, match=first.id):
        keys.revoke(store.database, "Ann")
    with pytest.raises(NotFound):
        keys.revoke(store.database, "Bob")
    assert keys.revoke(store.database, first.id) == keys.revoke(store.database, first.id)
    assert keys.revoke(store.database, "Ann").id == second.id
    assert verify(store.database).as_json() == {"valid": True, "events": 4}


@pytest.mark.parametrize(
    "change",
    [
        *(f"UPDATE keys SET {column} = 'x'" for column in ("id", "sha256", "name", "project", "role", "created_at")),
        "UPDATE keys SET revoked_at = NULL",
        "DELETE FROM keys",
        "INSERT INTO keys SELECT 'x', 'x', name, project, role, created_at, NULL FROM keys",
    ],
)
def test_a_changed_table_of_keys_breaks_the_trail_and_opens_nothing(store, client, change):
    new_key(store.stack, "auditor")
    keys.revoke(store.database, "auditor")
    store.sql(change)
    assert all("key" in verify(store.database, project).broken.reason for project in (None, "default"))
    assert client.get("/v1/jobs").status_code == 401


@pytest.mark.parametrize(
    ("peer", "headers", "status"),
    [
        ("127.0.0.1", {"Host": "127.0.0.1:8000", "Origin": "http://localhost:8000"}, 200),
        ("::1", {"Host": "[::1]:8000"}, 200),
        ("::ffff:127.0.0.1", {"Host": "LOCALHOST"}, 200),
        ("192.0.2.1", {}, 403),
        ("127.0.0.1", {"Host": "example.com"}, 403),
        ("127.0.0.1", {"Host": "127.0.0.1.example.com:8000"}, 403),
        ("127.0.0.1", {"Origin": "http://example.com"}, 403),
        ("127.0.0.1", {"Origin": "null"}, 403),
        ("127.0.0.1", {"Host": "localhost:8000", "Origin": "http://localhost:3000"}, 403),
    ],
)
def test_only_an_open_store_minds_where_a_request_comes_from(store, client, peer, headers, status):
    """The addresses are only written into requests to the app in this process."""

    def statuses(headers):
        origin = {"REMOTE_ADDR": peer}
        return {client.get(path, headers=headers, environ_base=origin).status_code for path in ("/v1/jobs", "/healthz")}

    assert statuses(headers) == {status}
    answer = client.get("/v1/jobs", headers=headers, environ_base={"REMOTE_ADDR": peer})
    assert ("kentei keys create" in answer.text) == (status == 403)
    assert statuses(headers | bearer(new_key(store.stack))) == {200}


def test_with_keys_the_server_may_listen_anywhere(store):
    new_key(store.stack)
    with listen("0.0.0.0", 0, store.stack.settings) as listener:
        assert listener.getsockname()[0] == "0.0.0.0"


def test_the_command_line_follows_no_redirect():
    seen = []

    class Redirecting(BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append((self.path, self.headers["Authorization"]))
            self.send_response(302)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Redirecting) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.raises(Unavailable, match="302"):
            Client(f"http://127.0.0.1:{server.server_port}", "kentei_x").get("/v1/jobs")
        server.shutdown()
    assert seen == [("/v1/jobs", "Bearer kentei_x")]
