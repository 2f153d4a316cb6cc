"""The client and the command, against a real server behind a proxy that has faults."""

import json
import signal
import socket
import subprocess
import threading
import time
import uuid
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from click.testing import CliRunner

from rules.registry import kinds
from services.cli import main
from services.scripting import CannotCompute, Client, InvalidInput, Refusal, Unavailable, check, transport
from tests.support.analyses import READING, RECORD, frame
from tests.support.needs import ROOT
from tests.support.stack import KENTEI, Stack

BODY = {"members": [kinds()["timber_brb"].example]}
LOSE, CUT = "lose the answer", "cut the answer short"


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("KENTEI_API_KEY", raising=False)
    monkeypatch.setattr(transport, "FIRST_PAUSE_S", 0.01)


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack("sqlite", tmp_path_factory.mktemp("client"), max_request_mb=1, max_model_mb=1) as stack:
        yield stack.start()


@pytest.fixture
def proxy(stack):
    """Each request meets the next of `faults`: LOSE, CUT, None, or a status with its Retry-After and its JSON."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            fault = server.faults.pop(0) if server.faults else None
            server.seen.append((time.monotonic(), self.headers["Idempotency-Key"]))
            if isinstance(fault, tuple):
                status, retry_after, content = *fault[:2], json.dumps(fault[2:] and fault[2]).encode()
            else:
                headers = {name: value for name, value in self.headers.items() if name != "Host"}
                answer = stack.http.request(self.command, self.path, data=sent, headers=headers)
                status, retry_after, content = answer.status_code, "", answer.content
            if fault != LOSE:
                self.send_response_only(status)
                self.send_header("Retry-After", retry_after)
                self.send_header("Content-Length", len(content))
                self.end_headers()
                self.wfile.write(content[:20] if fault == CUT else content)

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.faults, server.seen, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def command(url, body=BODY):
    return CliRunner().invoke(main, ["check", "-", "--json", "--server", url], input=json.dumps(body))


def test_it_submits_uploads_waits_and_fetches(stack, tmp_path):
    client = Client(stack.url)
    job = client.submit("check", BODY, idempotency_key="one")
    assert client.submit("check", BODY, idempotency_key="one")["id"] == job["id"]
    assert client.result(job["id"]) == check(BODY)
    assert json.loads(client.fetch(job, "input")) == BODY
    assert b"<testcase" in client.fetch(job, "export", format="junit")

    options = {"labels": {"revision": "B"}, "hints": True}
    job = client.wait(client.submit("check", options, schedule=ROOT / "examples/schedules/braces.csv"))
    assert client.get("/v1/jobs", label="revision=B", outdated=False)["items"] == [job]

    (file := tmp_path / "wave.txt").write_bytes(RECORD)
    record = client.upload(file, **READING, periods_s=[0.5, 1])
    motions = [{"record": record["id"]}, {"file": file, **READING}]
    first, second = client.result(client.submit("analysis", {"frame": frame(), "motions": motions}))["runs"]
    assert first["ground"]["pga_m_per_s2"] == second["ground"]["pga_m_per_s2"] == record["pga_m_per_s2"]


def test_a_refusal_is_not_tried_again(stack, tmp_path):
    retries = []
    client = Client(stack.url, retry_s=2, on_retry=lambda *cause: retries.append(cause))
    with pytest.raises(InvalidInput, match=r"type.*must be one of"):
        client.submit("analyze", BODY)
    with pytest.raises(InvalidInput, match="members"):
        client.submit("check", {"members": []})
    with pytest.raises(Refusal, match="404"):
        client.wait("../kinds")
    (tmp_path / "large.txt").write_bytes(bytes(30 << 20))
    with pytest.raises(Refusal, match="413"):
        client.upload(tmp_path / "large.txt")
    assert retries == []


def test_the_command_outlasts_faults_and_makes_one_job(stack, proxy):
    proxy.faults += [(503, ""), (429, "1"), LOSE, CUT, None, (502, "soon"), LOSE, None, CUT]
    project = str(uuid.uuid4())
    outcome = command(proxy.url, BODY | {"project": project})
    assert (outcome.exit_code, proxy.faults) == (0, [])
    [job] = stack.http.get("/v1/jobs", params={"project": project}).json()["items"]
    assert f"Job {job['id']}, submitted" in outcome.stderr
    times, keys = zip(*proxy.seen[:5], strict=True)
    assert (len(set(keys)), None in keys, times[2] - times[1] >= 1) == (1, False, True)


def test_retries_back_off_and_end(proxy):
    proxy.faults += [(503, "")] * 100
    pauses = []
    with pytest.raises(Unavailable, match="503"):
        Client(proxy.url, retry_s=1, on_retry=lambda _, pause: pauses.append(pause)).get("/v1/jobs")
    assert (pauses == sorted(pauses), 0 < len(pauses) < 8) == (True, True)


@pytest.mark.parametrize("is_date", [False, True])
def test_it_gives_up_rather_than_return_before_it_is_asked_to(proxy, is_date):
    proxy.faults.append((429, formatdate(time.time() + 3600, usegmt=True) if is_date else "3600"))
    assert (command(proxy.url).exit_code, len(proxy.seen)) == (4, 1)


def test_an_address_that_was_never_reached_has_a_shorter_limit(monkeypatch):
    monkeypatch.setattr(transport, "UNREACHED_RETRY_S", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = command(f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert (outcome.exit_code, outcome.stderr.count("Trying again") < 5) == (4, True)


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [("The input is not valid:\nmodel: is cut off", 2, "  model: is cut off"), ("It stopped.", 4, "It stopped.")],
)
def test_a_job_that_errs_on_release_0_1_0(proxy, error, status, said):
    proxy.faults += [(202, "", {"id": "J1"}), (200, "", {"id": "J1", "status": "error", "error": error})]
    outcome = command(proxy.url)
    assert (outcome.exit_code, outcome.stderr.startswith("Job J1,"), said in outcome.stderr) == (status, True, True)


def test_an_interrupted_command_has_given_the_id_of_a_job_that_goes_on(new_stack, tmp_path):
    idle = new_stack()
    idle.start_server("--no-worker")
    (tmp_path / "body.json").write_text(json.dumps(BODY))
    arguments = [*KENTEI, "check", tmp_path / "body.json", "--server", idle.url]
    with subprocess.Popen(
        arguments, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        job = process.stderr.readline().split()[1].rstrip(",")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 4
    client = Client(idle.url)
    with pytest.raises(TimeoutError, match="still queued"):
        client.wait(job, timeout_s=0.1)
    idle.http.post(f"/v1/jobs/{job}/cancel")
    with pytest.raises(CannotCompute, match="cancelled"):
        client.result(job)
