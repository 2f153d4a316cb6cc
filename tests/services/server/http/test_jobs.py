import hashlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import rfc8785

from rules.registry import kinds
from services.foundations.examples import bundled

WAIT = {"Prefer": "wait=60"}
PASSING = kinds()["timber_brb"].example
SPECIMENS = {member["mark"]: member for member in bundled("timber-specimens")["members"]}
WA, WB = ({key: value for key, value in SPECIMENS[mark].items() if key != "loading"} for mark in ("Wa", "Wb"))


def post(http, project, members=(PASSING,), headers=WAIT, **more):
    return http.post("/v1/checks", json={"project": project, "members": members, **more}, headers=headers)


def pages(http, path, **query):
    found = []
    while True:
        page = http.get(path, params=query).json()
        found.append(page["items"])
        if page["next"] is None:
            return found
        query["cursor"] = page["next"]


def test_a_job_is_accepted_and_then_runs(running, http, project):
    response = post(http, project, headers={})
    assert response.status_code == 202
    assert "result" not in response.json()
    running.ended(response.json()["id"])
    job = http.get(response.headers["Location"]).json()
    assert (job["status"], job["verdict"], job["progress"], job["project"]) == ("done", "pass", 1, project)
    assert {name: http.get(link).status_code for name, link in job["links"].items()} == dict.fromkeys(
        ("self", "input", "evidence", "result", "members", "report", "export", "reviews"), 200
    )


def test_specimens_wa_and_wb_fail_on_default_loading(http, project):
    response = post(http, project, [WA, PASSING, WB])
    job = response.json()
    assert (response.status_code, job["status"], job["verdict"]) == (201, "done", "fail")
    assert job["result"]["summary"] == {"members": 3, "pass": 1, "fail": 2, "incomplete": 0, "waived": 0}
    verdicts = [(member["mark"], member["verdict"]) for member in job["result"]["members"]]
    assert verdicts == [("Wa", "fail"), (PASSING["mark"], "pass"), ("Wb", "fail")]


def test_what_is_served_has_the_hashes_on_the_job(http, project):
    body = bundled("timber-specimens") | {"project": project, "title": '<b>\'; -- "表" \U0001f332'}
    job = http.post("/v1/checks", json=body, headers=WAIT).json()
    assert job["title"] == body["title"]
    for part, expected in (("input", body), ("result", job["result"])):
        content = http.get(job["links"][part]).content
        assert content == rfc8785.dumps(expected)
        assert hashlib.sha256(content).hexdigest() == job[f"{part}_sha256"]


def test_an_idempotency_key_gives_one_job(http, project):
    headers = WAIT | {"Idempotency-Key": "once"}
    first = post(http, project, headers=headers).json()
    respelt = json.dumps({"members": [PASSING], "project": project}, indent=1, sort_keys=True)
    assert http.post("/v1/checks", data=respelt, headers=headers | {"Content-Type": "application/json"}).json() == first
    conflict = post(http, project, [WA], headers)
    assert conflict.status_code == 409
    assert first["id"] in conflict.json()["detail"]
    assert len(http.get("/v1/jobs", params={"project": project}).json()["items"]) == 1
    assert post(http, f"other {project}", headers=headers).json()["id"] != first["id"]


@pytest.mark.parametrize("keys", [("k", '"k"'), ('"k"', "k")])
def test_a_key_is_the_same_with_quotes_and_without(http, project, keys):
    first, second = (post(http, project, headers={"Idempotency-Key": key}).json()["id"] for key in keys)
    assert first == second
    assert post(http, project, [WA], {"Idempotency-Key": keys[1]}).status_code == 409
    assert post(http, project, headers={"Idempotency-Key": '"k'}).json()["id"] != first


def test_requests_that_race_with_one_key_give_one_job(running, client_of, project):
    def send(_):
        with client_of(running) as http:
            return post(http, project, headers={"Idempotency-Key": "race"}).json()["id"]

    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(send, range(6)))) == 1


def test_jobs_are_listed_newest_first_with_filters_and_pages(http, project):
    a, b, c = (post(http, project, [member]).json()["id"] for member in (WA, PASSING, WB))

    def ids(**query):
        return [[job["id"] for job in page] for page in pages(http, "/v1/jobs", project=project, **query)]

    assert ids(limit=2) == [[c, b], [a]]
    assert ids(limit=3, type="check", status="done") == [[c, b, a]]
    assert ids(limit=1, verdict="fail") == [[c], [a]]
    assert ids(status="queued") == [[]]


def test_members_are_listed_in_order_with_filters_and_pages(http, project):
    job = post(http, project, [WA, PASSING, WB, WA]).json()
    members, path = job["result"]["members"], job["links"]["members"]
    assert pages(http, path, limit=3) == [members[:3], members[3:]]
    assert pages(http, path, verdict="fail", limit=2) == [[members[0], members[2]], [members[3]]]
    assert pages(http, path, mark="Wa") == [[members[0], members[3]]]
    assert pages(http, path, mark="Wa", verdict="pass") == [[]]
    assert http.get(path, params={"cursor": "-1"}).json()["errors"][0]["path"] == "cursor"


def test_the_trail_holds_the_job_and_its_receipt(http, project):
    job = post(http, project).json()
    post(http, project)
    events = [event for page in pages(http, "/v1/audit/events", project=project, limit=3) for event in page]
    assert [event["sequence"] for event in events] == list(range(1, len(events) + 1))
    assert [event["previous"] for event in events[1:]] == [event["hash"] for event in events[:-1]]
    for event in events:
        hashed = {key: value for key, value in event.items() if key != "hash"}
        assert hashlib.sha256(rfc8785.dumps(hashed)).hexdigest() == event["hash"]
    (own,) = pages(http, "/v1/audit/events", job=job["id"])
    assert own == [event for event in events if event["job"] == job["id"]]
    assert own[0]["details"]["input_sha256"] == job["input_sha256"]
    assert own[-1]["details"]["result_sha256"] == job["result_sha256"]
    assert job["receipt"].items() > {key: own[-1][key] for key in ("project", "sequence", "hash")}.items()
    assert http.get("/v1/audit/verify", params={"project": project}).json() == {"valid": True, "events": len(events)}


def test_a_job_that_has_ended_cannot_be_cancelled(http, project):
    own = post(http, project).json()["links"]["self"]
    assert http.post(f"{own}/cancel").status_code == 409
    assert http.get(own).json()["status"] == "done"


def test_a_queued_job_is_cancelled_once_and_has_no_result(backend, new_stack, client_of, project):
    stack = new_stack(backend)
    if backend == "postgresql":
        stack.start_redis()
    stack.start_server("--no-worker")
    with client_of(stack) as http:
        links = post(http, project, headers={}).json()["links"]
        job = http.post(links["cancel"]).json()
        assert (job["status"], job["verdict"]) == ("cancelled", None)
        assert http.post(links["cancel"]).json() == job
        for part in ("result", "members"):
            assert http.get(f"{links['self']}/{part}").status_code == 409
        assert http.get("/v1/audit/verify").json() == {"valid": True, "events": 2}


@pytest.mark.parametrize("prefer", ["wait=0", "respond-async, wait=0.1", "wait=-1", "wait=soon"])
def test_a_wait_that_runs_out_or_makes_no_sense_gives_202(idle, project, prefer):
    response = post(idle, project, headers={"Prefer": prefer})
    assert (response.status_code, response.json()["status"]) == (202, "queued")


@pytest.mark.parametrize("job_id", ["nothing", "%00", "%ff", "x" * 5000], ids=lambda job_id: job_id[:7])
def test_an_unknown_job_is_404(http, job_id):
    for part in ("", "/input", "/result", "/members"):
        assert http.get(f"/v1/jobs/{job_id}{part}").status_code == 404
    assert http.post(f"/v1/jobs/{job_id}/cancel").status_code == 404
