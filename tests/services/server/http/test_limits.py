"""Every limit at its default, and the worst bodies just inside them, on a server whose memory is capped.

`pytest -s` prints what each refusal costs.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import orjson
import pytest

from benchmarks.support import Server
from rules.engine.faults import MOST_FAULTS
from rules.registry import kinds
from services.foundations.settings import MB
from tests.support.analyses import READING, analysis, frame, upload
from tests.support.stack import Stack
from tests.support.store import Store

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps and reads memory as Linux does")

JSON = {"Content-Type": "application/json"}
MEMBER = kinds()["viscous_brb"].example
ROOM_MB = 1280  # beyond what the idle server has


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    import resource

    with Stack("sqlite", tmp_path_factory.mktemp("capped")) as stack:
        pid = stack.start_server("--no-worker").pid
        stack.record = upload(stack.http)["id"]
        # The numerical libraries reserve memory for each core as they load.
        assert stack.http.post("/v1/analyses", json=analysis(stack.record)).status_code == 202
        idle = int(Path(f"/proc/{pid}/status").read_text().partition("VmData:")[2].split()[0]) * 1024
        resource.prlimit(pid, resource.RLIMIT_DATA, (idle + ROOM_MB * MB,) * 2)
        yield stack


@pytest.fixture(autouse=True)
def still_answers(capped, request):
    server = Server(capped.server.pid, capped.port)
    server.forget_peak()
    before = server.cpu_s()
    yield
    print(f"\n{request.node.name}: {server.cpu_s() - before:.2f} s of CPU, {server.peak_mb():.0f} MB at the peak")
    assert capped.http.post("/v1/checks", json={"members": [MEMBER]}).status_code == 202


def refusal(stack, route, body, status=422, **options):
    content = body if isinstance(body, bytes) else orjson.dumps(body)
    response = stack.http.post(route, data=content, headers=JSON, **options)
    assert response.status_code == status, response.text[:500]
    assert len(response.content) < MB
    return response.json()


def raw_answer(stack, route, headers, blocks=()):
    with closing(HTTPConnection("127.0.0.1", stack.port, timeout=120)) as connection:
        connection.putrequest("POST", route)
        for name, value in (JSON | headers).items():
            connection.putheader(name, value)
        connection.endheaders()
        for block in blocks:
            connection.send(block)
        response = connection.getresponse()
        return response.status, orjson.loads(response.read())["detail"]


@pytest.mark.parametrize("route", ["/v1/checks", "/v1/records"])
def test_a_stated_length_over_64_mb_is_refused_before_the_body_is_sent(capped, route):
    status, detail = raw_answer(capped, route, {"Content-Length": 64 * MB + 1})
    assert status == 413
    assert "64 (KENTEI_MAX_REQUEST_MB)" in detail


def test_a_chunked_body_over_64_mb(capped):
    blocks = [b"%x\r\n" % (64 * MB + 1), *[b" " * MB] * 64, b" \r\n0\r\n\r\n"]
    status, detail = raw_answer(capped, "/v1/checks", {"Transfer-Encoding": "chunked"}, blocks)
    assert status == 413
    assert "64 (KENTEI_MAX_REQUEST_MB)" in detail


def test_a_body_of_exactly_64_mb_is_accepted(capped):
    body = orjson.dumps({"members": [MEMBER]}).ljust(64 * MB)
    assert capped.http.post("/v1/checks", data=body, headers=JSON).status_code == 202


def test_50_000_members(capped):
    assert "50,000 (KENTEI_MAX_MEMBERS)" in refusal(capped, "/v1/checks", {"members": [MEMBER] * 50_001})["detail"]


def test_a_job_of_50_000_members_is_computed(new_stack):
    stack = new_stack().start()
    job = stack.ended(stack.http.post("/v1/checks", json={"members": [MEMBER] * 50_000}).json()["id"], 300)
    assert job["status"] == "done"
    assert len(orjson.loads(stack.http.get(job["links"]["result"]).content)["members"]) == 50_000


@pytest.mark.parametrize(("depth", "refused"), [(32, False), (33, True), (1_000_000, True)])
def test_32_levels(capped, depth, refused):
    detail = refusal(capped, "/v1/checks", b"[" * depth + b"]" * depth)["detail"]
    assert ("32 (KENTEI_MAX_JSON_DEPTH)" in detail) == refused


@pytest.mark.parametrize(
    ("sample", "count"), [(b"1\n", 2_000_001), (b"1\n", 32 * MB), (b"1 ", 32 * MB), (b"1 2 3 4 5 6 7 8\n", 4 * MB)]
)
def test_2_000_000_samples(capped, sample, count):
    detail = refusal(capped, "/v1/records", sample * count, params=READING)["detail"]
    assert "2,000,000 (KENTEI_MAX_SAMPLES)" in detail


def test_2_000_000_steps(capped):
    body = analysis(capped.record, time_step_s=0.001, free_vibration_s=2000)
    assert "2,000,000 (KENTEI_MAX_STEPS)" in refusal(capped, "/v1/analyses", body)["detail"]
    assert capped.http.post("/v1/analyses", json=body | {"free_vibration_s": 1996}).status_code == 202


def test_200_motions(capped):
    detail = refusal(capped, "/v1/analyses", analysis(capped.record, *[{}] * 201))["detail"]
    assert "200 (KENTEI_MAX_MOTIONS)" in detail
    assert capped.http.post("/v1/analyses", json=analysis(capped.record, *[{}] * 200)).status_code == 202


def test_1000_waiting_jobs(capped):
    body, store = {"project": "full", "members": [MEMBER]}, Store(capped)
    for _ in range(999):
        store.submit("full")
    assert capped.http.post("/v1/checks", json=body).status_code == 202
    assert "1,000 (KENTEI_MAX_WAITING_JOBS)" in refusal(capped, "/v1/checks", body, 429)["detail"]


def keys(count):
    return orjson.Fragment(b'{"kind":"timber_brb",%s}' % b",".join(b'"%x":0' % number for number in range(count)))


def many(item, count):
    return orjson.Fragment(b"[%s]" % b",".join([item] * count))


WORST = {
    "unknown keys": ("checks", lambda: keys(5_900_000), "more fields than the limit of 10,000"),
    "unknown objects": ("checks", lambda: {str(key): {} for key in range(10_001)}, "more fields than the limit"),
    "unknown keys in each member": ("checks", lambda: {"members": [keys(10_000 - 1)] * 100}, "members[0]"),
    "unknown keys in each waiver": ("checks", lambda: {"waivers": [keys(10)] * 50_000}, "waivers[0]"),
    "tiny objects": ("checks", lambda: {"members": many(b"{}", 1_490_000)}, "KENTEI_MAX_MEMBERS"),
    "too many tiny objects": ("checks", lambda: {"members": many(b"{}", 20_000_000)}, "KENTEI_MAX_JSON_VALUES"),
    "tiny texts": ("checks", lambda: {"members": many(b'"ab"', 5_900_000)}, "KENTEI_MAX_MEMBERS"),
    "one long text": ("checks", lambda: {"title": "🏗" + "a" * 63 * MB}, "at most 500 characters"),
    "storeys": ("analyses", lambda: {"frame": frame() | {"storeys": many(b"{}", 1_490_000)}}, "1 to 60 entries"),
    "unknown keys in each brace": (
        "analyses",
        lambda: {"frame": frame() | {"storeys": [{"braces": [keys(100)] * 60}] * 60}},
        "frame.storeys[0]",
    ),
}


@pytest.mark.parametrize("name", WORST)
def test_the_worst_bodies_under_64_mb(capped, name):
    route, body, cause = WORST[name]
    problem = refusal(capped, f"/v1/{route}", body(), 413 if "JSON_VALUES" in cause else 422)
    assert cause in str(problem)
    assert len(problem.get("errors", ())) <= MOST_FAULTS


def test_large_bodies_sent_together_fit_under_the_same_cap(capped):
    body = orjson.dumps({"members": many(b'"ab"', 5_000_000)})
    with ThreadPoolExecutor(3) as clients:
        for problem in clients.map(lambda _: refusal(capped, "/v1/checks", body), range(3)):
            assert "KENTEI_MAX_MEMBERS" in problem["detail"]
