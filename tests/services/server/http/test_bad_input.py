import copy
import json
import socket

import pytest

from rules.catalogue import describe_kind
from rules.registry import kinds
from services.foundations.settings import MB

BRACE = kinds()["timber_brb"]
JSON = {"Content-Type": "application/json"}
GOOD = json.dumps({"members": [BRACE.example]})


def with_field(path, written):
    """A request whose second member has this JSON text at the path."""
    node = member = copy.deepcopy(BRACE.example)
    *parents, key = path.split(".")
    for parent in parents:
        node = node.setdefault(parent, {})
    node[key] = "HERE"
    return json.dumps({"members": [BRACE.example, member]}).replace('"HERE"', written)


@pytest.fixture
def refused(idle):
    """Posts a body, and gives the problem, having seen that no job was made."""

    def send(body, status=422, headers=JSON):
        newest = idle.get("/v1/jobs?limit=1").json()
        response = idle.post("/v1/checks", data=body, headers=headers)
        assert response.status_code == response.json()["status"] == status, response.text
        assert idle.get("/v1/jobs?limit=1").json() == newest
        return response.json()

    return send


def cause_at(path, problem):
    return {fault["path"]: fault["message"] for fault in problem["errors"]}[path]


@pytest.mark.parametrize(
    ("path", "written", "cause"),
    [
        ("core.width_mm", "-65", "greater than 0"),
        ("core.width_mm", "0", "greater than 0"),
        ("core.width_mm", "null", "must be a number, not null"),
        ("core.width_mm", "true", "must be a number, not true"),
        ("core.width_mm", '"65"', 'must be a number, not "65"'),
        ("core.width_mm", "[65]", "must be a number, not a list"),
        ("core.width_mm", "NaN", "finite"),
        ("core.width_mm", "-Infinity", "finite"),
        ("core.width_mm", "1e999", "finite"),
        ("core.width_mm", "1e300", "absolute value between"),
        ("core.width_mm", "1e-300", "absolute value between"),
        ("core.width_mm", "9" * 30, "absolute value between"),
        ("core.width_mm", '120, "width_mm": 120', "more than once"),
        ("core.widht_mm", "120", "did you mean width_mm?"),
        ("core", "null", "must be an object"),
        ("restrainer.end_plates", "1", "true or false"),
        ("ends.type", '"pined"', "did you mean pinned?"),
        ("kind", '"timber_bbr"', "did you mean timber_brb?"),
        ("kind", "[]", "must be one of"),
        ("length_mm", "1000", "connection_length_mm"),
        ("bolts.gauge_mm", "100", "core.width_mm"),
        ("loading.max_compression_kn", "100", "yield_strength_mpa"),
        ("mark", r'"B\ud800"', "lone surrogate"),
        ("mark", r'"B\u0000"', "NUL"),
        ("mark", "7", "must be text"),
        ("mark", '" "', "blank"),
        pytest.param("mark", json.dumps("B" * 201), "at most 200", id="long mark"),
    ],
)
def test_a_bad_field_is_named_with_its_cause(refused, path, written, cause):
    assert cause in cause_at(f"members[1].{path}", refused(with_field(path, written)))


def test_every_number_refuses_a_negative_or_absurd_value(idle):
    for path in (field["path"] for field in describe_kind(BRACE)["fields"] if field["type"] == "number"):
        for written in ("-1", "1e300"):
            problem = idle.post("/v1/checks", data=with_field(path, written), headers=JSON).json()
            assert cause_at(f"members[1].{path}", problem).startswith(("must be", "must have an absolute value"))


@pytest.mark.parametrize(
    ("body", "path", "cause"),
    [
        *((body, "", "must be an object") for body in ("[]", "null", "1", "NaN", r'"\ud800"')),
        ("{}", "members", "is required"),
        ('{"members": []}', "members", "at least one"),
        ('{"members": null}', "members", "null"),
        ('{"members": {}}', "members", "must be a list"),
        ('{"members": [null]}', "members[0]", "must be an object"),
        ('{"members": [{}]}', "members[0].kind", "is required"),
        ('{"members": [{"kind": "timber_brb"}]}', "members[0].length_mm", "is required"),
        (r'{"members": [{"kind": "timber_brb", "\ud800": 1}]}', r"members[0].\ud800", "not a known field"),
        ('{"member": []}', "member", "did you mean members?"),
        ('{"project": null}', "project", "null"),
        ('{"project": ""}', "project", "blank"),
        ('{"title": 1}', "title", "must be text"),
        (r'{"\u0000\udfff": 1}', r"\u0000\udfff", "not a known field"),
        ('{"_schema": 1}', "members", "is required"),
    ],
)
def test_a_bad_request_is_named_with_its_cause(refused, body, path, cause):
    assert cause in cause_at(path, refused(body))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "empty"),
        (GOOD[:-40], "cut off"),
        (GOOD + "}", "Extra data"),
        (b'{"\x81', "UTF-8"),
        ('["\0"] ' * 2, "column"),
    ],
    ids=["empty", "cut off", "extra", "no encoding", "raw NUL"],
)
def test_an_unreadable_body_is_400(refused, body, cause):
    assert cause in cause_at("", refused(body, 400))


@pytest.mark.parametrize("content_type", [None, "text/plain", "application/x-www-form-urlencoded"])
def test_the_wrong_content_type_is_415(refused, content_type):
    assert "application/json" in refused(GOOD, 415, {"Content-Type": content_type})["detail"]


@pytest.mark.parametrize("key", ["", "k" * 201], ids=["blank", "long"])
def test_a_bad_idempotency_key(refused, key):
    assert "must" in cause_at("Idempotency-Key", refused(GOOD, headers=JSON | {"Idempotency-Key": key}))


def test_a_broken_content_length_gives_a_problem(idle_stack):
    with socket.create_connection(("127.0.0.1", idle_stack.port), timeout=60) as connection:
        connection.sendall(b"POST /v1/checks HTTP/1.1\r\nHost: localhost\r\nContent-Length: many\r\n\r\n")
        with connection.makefile("rb") as answer:
            head, body = answer.read().split(b"\r\n\r\n")
    assert b"application/problem+json" in head
    assert json.loads(body)["status"] == 400


def test_the_limit_on_size(idle, refused, project):
    body = json.dumps({"project": project, "members": [BRACE.example]}).encode()
    assert idle.post("/v1/checks", data=body.ljust(MB), headers=JSON).status_code == 202
    for too_large in (body.ljust(MB + 1), body.ljust(20 * MB), iter([body, b" " * MB])):
        assert "KENTEI_MAX_REQUEST_MB" in refused(too_large, 413)["detail"]


def test_the_limit_on_values(refused):
    assert "KENTEI_MAX_JSON_VALUES" in refused(json.dumps([0] * 5001), 413)["detail"]


def test_the_limit_on_depth(refused):
    assert "KENTEI_MAX_JSON_DEPTH" in refused(with_field("mark", "[" * 30 + "]" * 30))["errors"][0]["message"]


def test_the_limit_on_members(idle, refused, project):
    assert idle.post("/v1/checks", json={"project": project, "members": [BRACE.example] * 5}).status_code == 202
    assert "KENTEI_MAX_MEMBERS" in cause_at("members", refused(json.dumps({"members": [BRACE.example] * 6})))


def test_the_limit_on_waiting_jobs_holds_for_each_project(idle, refused, project):
    body = {"project": project, "members": [BRACE.example]}
    jobs = [idle.post("/v1/checks", json=body, headers={"Idempotency-Key": key}).json() for key in "abc"]
    assert "KENTEI_MAX_WAITING_JOBS" in refused(json.dumps(body), 429)["detail"]
    assert "Retry-After" in idle.post("/v1/checks", json=body).headers
    assert idle.post("/v1/checks", json=body, headers={"Idempotency-Key": "a"}).json() == jobs[0]
    assert idle.post("/v1/checks", json=body | {"project": f"other {project}"}).status_code == 202
    idle.post(jobs[0]["links"]["cancel"])
    assert idle.post("/v1/checks", json=body).status_code == 202


@pytest.mark.parametrize(
    ("address", "path"),
    [
        *((f"/v1/jobs?limit={limit}", "limit") for limit in ("0", "1001", "1.5", "nan", "1e999", "ten", "1_0", "")),
        ("/v1/jobs?verdict=failed", "verdict"),
        ("/v1/jobs?verdict=pass&verdict=fail", "verdict"),
        ("/v1/jobs?verdcit=fail", "verdcit"),
        ("/v1/jobs?project=%00", "project"),
        ("/v1/jobs?cursor=nothing", "cursor"),
        ("/v1/audit/events?cursor=nothing", "cursor"),
        ("/v1/audit/events?job=%00", "job"),
        ("/v1/audit/verify?project=%00", "project"),
        ("/v1/rules?kind=timber", "kind"),
    ],
)
def test_a_bad_query_is_named(http, address, path):
    response = http.get(address)
    assert response.status_code == 422
    assert [fault["path"] for fault in response.json()["errors"]] == [path]


def test_an_unknown_route_or_method_gives_a_problem(idle):
    assert idle.get("/v1/nothing").status_code == 404
    response = idle.delete("/v1/checks")
    assert response.status_code == 405
    assert "POST" in response.headers["Allow"]
