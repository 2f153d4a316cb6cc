"""Waiting for a job, and compressed answers."""

import gzip
import hashlib
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from rules.registry import kinds
from services.server.http.compression import SMALLEST_BYTES
from tests.support.stack import Http

BRACE = kinds()["timber_brb"].example


def test_a_look_at_a_job_waits_until_it_ends_or_the_time_is_up(idle, idle_stack, project):
    own = idle.post("/v1/checks", json={"members": [BRACE], "project": project}).json()["links"]["self"]
    start = time.monotonic()
    assert idle.get(own, headers={"Prefer": "wait=0.3"}).json()["status"] == "queued"
    assert time.monotonic() - start >= 0.3
    with ThreadPoolExecutor() as pool, Http(idle_stack.url) as other:
        waiting = pool.submit(other.get, own, headers={"Prefer": "wait=300"})
        time.sleep(0.2)
        idle.post(f"{own}/cancel")
        assert (waiting.result(60).status_code, waiting.result().json()["status"]) == (200, "cancelled")


@pytest.fixture
def job(http, project):
    body = {"members": [BRACE | {"mark": f"B{number}"} for number in range(40)], "project": project}
    return http.post("/v1/checks", json=body, headers={"Prefer": "wait=60"}).json()


def raw(stack, path, encoding):
    with stack.http.get(path, headers={"Accept-Encoding": encoding}, stream=True) as response:
        assert response.status_code == 200
        return response.headers, response.raw.read()


def test_a_large_answer_is_compressed_only_for_a_client_that_accepts_it(running, job):
    for encoding, is_packed in [("gzip", True), ("br, *;q=0.5", True), ("identity", False), ("gzip;q=0, *", False)]:
        headers, content = raw(running, job["links"]["result"], encoding)
        assert (headers.get("Content-Encoding") == "gzip", "Accept-Encoding" in headers["Vary"]) == (is_packed, True)
        assert int(headers["Content-Length"]) == len(content)
        assert hashlib.sha256(gzip.decompress(content) if is_packed else content).hexdigest() == job["result_sha256"]

    headers, content = raw(running, job["links"]["evidence"], "gzip")
    assert "Content-Length" not in headers  # a file is compressed as it is sent
    assert job["result_sha256"].encode() in gzip.decompress(content)
    assert len(content) < len(gzip.decompress(content)) / 4

    for path in ("/healthz", job["links"]["export"] + "?format=xlsx", f"/jobs/{job['id']}"):
        headers, content = raw(running, path, "gzip")
        assert "Content-Encoding" not in headers
    assert len(content) > SMALLEST_BYTES  # the page, which may hold a CSRF token
