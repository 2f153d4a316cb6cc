"""An assessment's files over HTTP and in the form, and what its job then offers."""

import base64
import io
import json
import zipfile

import pytest

from services.foundations.canonical import sha256
from services.server.app import create_app
from services.use_cases.context import LOCAL
from services.use_cases.jobs.execute import execute
from services.use_cases.jobs.replay import replay
from tests.support.assessments import MORTAR, SAMPLES, assessment, plain_table, sample, wave
from tests.support.sessions import token
from tests.support.store import Store
from tests.support.uploads import brace, schedule, st_bridge

WAIT = {"Prefer": "wait=60"}
TABLE = plain_table(M1=wave(20))
NAMING = {"members": [MORTAR], "results": [{"file": "神戸/a b.csv", "case": "kobe"}]}
HOSTILE = "<script>alert(1)</script>"


def post(http, request, *parts):
    return http.post("/v1/assessments", files=[("request", (None, json.dumps(request))), *parts], headers=WAIT)


def test_each_file_is_kept_under_its_path_and_is_in_the_evidence(http, project):
    job = post(http, NAMING | {"project": project}, ("file", ("神戸/a b.csv", TABLE))).json()
    assert (job["type"], job["verdict"]) == ("assessment", "pass")
    assert job["result"]["files"] == [{"file": "神戸/a b.csv", "sha256": sha256(TABLE)}]
    assert http.get(f"{job['links']['self']}/files/神戸%2Fa b.csv").content == TABLE
    assert http.get(job["links"]["input"]).json() == NAMING | {"project": project}
    assert base64.b64decode(http.get(job["links"]["evidence"]).json()["files"][sha256(TABLE)]) == TABLE
    assert http.post(f"{job['links']['self']}/replay").json()["identical"]


def test_a_request_in_json_alone_is_judged(http, project):
    body = assessment({"displacement_mm": wave(200)}, project=project)
    assert http.post("/v1/assessments", json=body, headers=WAIT).json()["verdict"] == "fail"


def test_a_model_and_its_schedule_stand_in_for_the_members(http, project):
    parts = [("model", ("bay.stb", st_bridge("B1", "B1"))), ("schedule", ("braces.csv", schedule(brace("B1"))))]
    request = {"project": project, "results": [{"file": "a.csv", "case": "kobe"}]}
    job = post(http, request, *parts, ("a.csv", plain_table(**{"1": wave(20)}))).json()
    assert [member["verdict"] for member in job["result"]["members"]] == ["pass", "incomplete"]
    assert http.get(job["links"]["input"]).json()["model"] == {"sha256": sha256(st_bridge("B1", "B1"))}
    assert http.post(f"{job['links']['self']}/replay").json()["identical"]


def test_the_worker_reports_a_fault_in_a_file(http, project):
    job = post(http, NAMING | {"project": project}, ("file", ("a b.csv", TABLE.replace(b" (mm)", b"")))).json()
    assert (job["status"], len(job["errors"])) == ("error", 1)


@pytest.fixture
def store(new_stack):
    return Store(new_stack(max_import_mb=1, max_model_mb=1, max_request_mb=1))


@pytest.fixture
def client(store):
    return create_app(store.service).test_client()


def file(content, name):
    return io.BytesIO(content), name


def test_the_server_opens_no_path_and_takes_no_file_that_it_would_not_read(client, store, tmp_path):
    (tmp_path / "a.csv").write_bytes(TABLE)

    def paths(request, **parts):
        response = client.post("/v1/assessments", data={"request": file(json.dumps(request).encode(), "r"), **parts})
        assert response.status_code == 422
        return [fault["path"] for fault in response.json["errors"]]

    for name in (str(tmp_path / "a.csv"), "../a.csv", "a.csv", "members", "runs/0/histories.npz"):
        request = NAMING | {"results": [{"file": name}]}
        assert client.post("/v1/assessments", json=request).json["errors"][0]["path"] == "results[0].file"
        assert name == "a.csv" or paths(request, x=file(TABLE, name)) == ["results[0].file"]
    assert paths(NAMING, x=file(TABLE, "a b.csv"), y=file(TABLE, "other.csv")) == ["other.csv"]
    assert paths(NAMING, x=file(TABLE, "a b.csv"), y=file(TABLE, "a b.csv")) == ["神戸/a b.csv"]
    assert paths(NAMING, x=file(TABLE, "a b.csv"), schedule=file(schedule(MORTAR), "s.csv")) == ["members"]
    assert paths(NAMING, x="text") == ["x"]
    twice = NAMING | {"results": [{"file": "kobe/a.csv"}, {"file": "taft/a.csv"}]}
    assert paths(twice, x=file(TABLE, "a.csv")) == ["results[0].file", "results[1].file"]
    assert store.messages == []


def test_limits_are_named_and_many_parts_are_taken(client):
    for size in (1_100_000, 2_200_000):
        data = {"request": json.dumps(NAMING), "x": file(b"0" * size, "a b.csv")}
        response = client.post("/v1/assessments", data=data)
        assert (response.status_code, "KENTEI_MAX_IMPORT_MB" in response.json["detail"]) == (413, True)
    request = json.dumps({"members": [MORTAR]}) + " " * 600_000
    parts = {f"{number}.csv": file(b"0", f"{number}.csv") for number in range(1100)}
    assert client.post("/v1/assessments", data={"request": request, **parts}).status_code == 202


def submit_form(client, store, monkeypatch, **data):
    monkeypatch.setattr("services.server.pages.forms.assessments.WAIT_S", 0)
    response = client.post("/assessments/new", data={"csrf_token": token(client, "/assessments/new"), **data})
    for job_id in store.messages:
        execute(store.service, job_id)
    return response


def test_the_form_takes_a_schedule_and_a_table_and_shows_users_text_as_text(client, store, monkeypatch):
    files = {"file": file(schedule(MORTAR | {"mark": HOSTILE}), "s.csv")}
    files["results"] = [file(plain_table(**{HOSTILE: wave(20), f"{HOSTILE}2": wave(1)}), "a.csv")]
    location = submit_form(client, store, monkeypatch, **files, case=HOSTILE, source=HOSTILE).location
    for address in (location, f"{location}?lang=ja", f"/v1{location}/report", f"{location}/members/0"):
        page = client.get(address)
        assert (page.status_code, HOSTILE in page.text, "&lt;script&gt;" in page.text) == (200, False, True)
    assert "assessment.all_mapped" in client.get(location).text


def test_the_form_finds_the_files_of_a_request_in_a_zip(client, store, monkeypatch):
    request, archive = sample("opensees/request.json"), io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
        for entry in request["results"]:
            packed.write(SAMPLES / "opensees" / entry["file"], entry["file"])
    files = {"file": file(json.dumps(request).encode(), "r.json"), "results": file(archive.getvalue(), "all.zip")}
    job = client.get("/v1" + submit_form(client, store, monkeypatch, **files).location).json
    assert (job["verdict"], replay(store.service, LOCAL, job["id"])["identical"]) == ("pass", True)


def test_the_form_shows_a_fault_beside_its_control(client, store, monkeypatch):
    files = {"file": file(schedule(MORTAR), "s.csv"), "results": file(TABLE, "a.csv")}
    response = submit_form(client, store, monkeypatch, **files, free_vibration_s="soon")
    assert (response.status_code, 'href="#f-free_vibration_s"' in response.text) == (422, True)
