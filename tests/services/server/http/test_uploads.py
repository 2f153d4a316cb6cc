"""Schedules and models, from each edge to the stored job."""

import csv
import hashlib
import io
import json
import re
import uuid
import zipfile
from html import unescape

import openpyxl
import pytest

from services.foundations.settings import MB
from tests.support.needs import ROOT
from tests.support.uploads import brace, schedule, st_bridge

WAIT = {"Prefer": "wait=60"}
CSV, XML = ({"Content-Type": media_type} for media_type in ("text/csv", "application/xml"))
MODEL, SCHEDULE = st_bridge("B1", "B2", "B1"), schedule(brace("B1"))
BOTH = {"model": ("架構.stb", MODEL), "schedule": ("braces.csv", SCHEDULE)}
WAIVER = {"rule": "timber_brb.bolt_shear", "mark": "B1", "reason": "Tested"}


def submitted(http, job):
    return http.get("/v1/audit/events", params={"job": job["id"]}).json()["items"][0]["details"]


def test_a_schedule_gives_what_its_json_gives_and_is_kept(running):
    http, query = running.http, {"title": "Level 2", "name": "braces.csv"}
    job = http.post("/v1/checks", params=query, data=SCHEDULE, headers=CSV | WAIT).json()
    body = {"title": "Level 2", "members": [brace("B1")]}
    assert job["result"] == http.post("/v1/checks", json=body, headers=WAIT).json()["result"]
    assert http.get(job["links"]["input"]).json() == body
    assert http.get(f"/v1/jobs/{job['id']}/files/schedule").content == SCHEDULE
    assert http.get(f"/v1/jobs/{job['id']}/files/model").status_code == 404
    details = submitted(http, job)
    assert details["files"] == {"schedule": hashlib.sha256(SCHEDULE).hexdigest()}
    assert details["file_names"] == {"schedule": "braces.csv"}


def test_a_model_with_its_schedule_goes_the_whole_way(running):
    http, project = running.http, uuid.uuid4().hex
    form = {"waivers": json.dumps([WAIVER]), "project": project}
    job = http.post("/v1/checks", files=BOTH, data=form, headers=WAIT).json()
    own, members = job["links"]["self"], job["result"]["members"]
    assert [(each["mark"], each["waived"]) for each in members] == [("B1", 1), ("B2", 0), ("B1", 1)]
    assert (job["verdict"], members[1]["verdict"]) == ("incomplete", "incomplete")
    assert "no design data" in members[1]["reason"]
    assert http.get(f"{own}/files/model").content == MODEL
    assert http.get(f"{own}/files/members").json()[2] == brace("B1", external_id=members[2]["external_id"])
    assert http.post(f"{own}/replay").json()["identical"]
    assert set(submitted(http, job)["files"].values()) < set(http.get(f"{own}/evidence").json()["files"])
    assert http.get("/v1/audit/verify", params={"project": project}).json()["valid"]
    for page in (f"{own}/report", f"{own}/report?mark=B2", f"/jobs/{job['id']}", f"/jobs/{job['id']}/members/1"):
        assert "no design data" in http.get(page).text, page
    assert 'value="timber_brb"' in http.get(f"/checks/new?job={job['id']}&member=2").text


def test_a_model_alone_is_incomplete(running):
    job = running.http.post("/v1/checks", data=MODEL, headers=XML | WAIT).json()
    assert job["result"]["summary"] == {"members": 3, "pass": 0, "fail": 0, "incomplete": 3, "waived": 0}


@pytest.mark.parametrize(
    ("files", "causes"),
    [
        ({"model": st_bridge()}, ["no marked braces"]),
        ({"model": MODEL[:-30]}, ["model: "]),
        ({"model": MODEL, "schedule": schedule(brace("B9"), brace("B2", length_mm=-1))}, ['"B9"', "(B2)", "Row 3"]),
        ({"model": MODEL, "waivers": json.dumps([WAIVER])}, ["waivers[0].rule: matches no member"]),
    ],
    ids=["no braces", "cut off", "bad rows", "stray waiver"],
)
def test_what_only_the_worker_can_find_ends_the_job_as_an_error(running, files, causes):
    job = running.http.post("/v1/checks", files=files, headers=WAIT).json()
    assert (job["status"], job["verdict"]) == ("error", None)
    assert all(cause in job["error"] for cause in causes), job["error"]
    assert job["error_code"] == "invalid_input"
    assert [f"{fault['path']}: {fault['message']}" for fault in job["errors"]] == job["error"].splitlines()[1:]
    assert "verbatim" not in {fault["code"] for fault in job["errors"]}
    page = running.http.get(f"/jobs/{job['id']}?lang=ja").text
    assert all(f"<p>{fault['path']}: " in page and fault["message"] not in unescape(page) for fault in job["errors"])


@pytest.mark.parametrize(
    ("sent", "path"),
    [
        ({"data": schedule(brace("B1", length_mm="long")), "headers": CSV}, "row 2"),
        ({"files": {"model": MODEL, "schedule": schedule(brace("B1", length_mm="long"))}}, "row 2"),
        ({"data": SCHEDULE, "headers": XML}, "model"),
        ({"files": {"schedule": MODEL}}, "schedule"),
        ({"files": {"schedule": (None, SCHEDULE)}}, "schedule"),
        ({"files": {"model": MODEL, "shedule": SCHEDULE}}, "shedule"),
        ({"files": [("model", MODEL), ("model", MODEL)]}, "model"),
        ({"files": {"file": SCHEDULE}}, "schedule"),
        ({"files": {"schedule": SCHEDULE}, "params": {"name_contains": "B"}}, "name_contains"),
        ({"files": {"schedule": SCHEDULE, "waivers": json.dumps([WAIVER | {"mark": "B2"}])}}, "waivers[0].mark"),
        ({"files": {"model": MODEL, "waivers": json.dumps([WAIVER | {"rule": "x"}])}}, "waivers[0].rule"),
        ({"json": {"model": {"sha256": "0" * 64}}}, "model"),
        ({"json": {"members": [brace("B1")]}, "params": {"title": "lost"}}, "title"),
    ],
)
def test_a_refusal_makes_no_job(idle, sent, path):
    before = idle.get("/v1/jobs").json()
    response = idle.post("/v1/checks", **sent)
    assert response.status_code == 422, response.text
    assert any(path.lower() in fault["path"].lower() for fault in response.json()["errors"]), response.text
    assert idle.get("/v1/jobs").json() == before


@pytest.mark.parametrize("more", [{}, {"model": MODEL}], ids=["alone", "with a model"])
def test_idempotency_covers_the_bytes(idle, project, more):
    def post(content):
        files = {"schedule": content} | more
        return idle.post("/v1/checks", params={"project": project}, files=files, headers={"Idempotency-Key": "k"})

    assert post(SCHEDULE).json()["id"] == post(SCHEDULE).json()["id"]
    assert post(SCHEDULE + b"\r\n").status_code == 409


@pytest.mark.parametrize("server", ["waitress", "gunicorn"])
def test_a_model_has_a_limit_of_its_own(new_stack, server):
    stack = new_stack(max_request_mb=1, max_model_mb=2)
    stack.start_gunicorn() if server == "gunicorn" else stack.start_server("--no-worker")

    def post(**sent):
        response = stack.http.post("/v1/checks", **sent)
        return response.status_code, next(iter(re.findall(r"KENTEI_MAX_(\w+)_MB", response.text)), None)

    def chunked(content):
        head = b'--x\r\nContent-Disposition: form-data; name="model"; filename="a"\r\n\r\n'
        headers = {"Content-Type": "multipart/form-data; boundary=x"}
        return post(data=iter([head, content, b"\r\n--x--\r\n"]), headers=headers)

    assert post(data=MODEL.ljust(2 * MB), headers=XML) == chunked(MODEL.ljust(2 * MB)) == (202, None)
    for size in (2 * MB + 1, 3 * MB + 1):
        assert post(data=iter([MODEL.ljust(size)]), headers=XML) == chunked(MODEL.ljust(size)) == (413, "MODEL")
    assert post(files={"model": MODEL, "schedule": SCHEDULE.ljust(MB + 1)}) == (413, "REQUEST")
    assert post(data=iter([SCHEDULE.ljust(MB + 1)]), headers=CSV) == (413, "REQUEST")


def test_the_form_takes_a_model_and_a_schedule(running):
    http = running.http
    token = re.search(r'name="csrf_token" value="([^"]+)"', http.get("/checks/file").text)[1]
    form = {"csrf_token": token, "title": "From the form", "name_contains": ""}
    page = http.post("/checks/file", data=form, files={"file": BOTH["model"], "schedule": BOTH["schedule"]})
    assert ">架構.stb</a>" in page.text
    job = running.ended(page.url.rpartition("/")[2])
    assert (job["title"], submitted(http, job)["files"].keys()) == ("From the form", {"model", "schedule"})
    page = http.post("/checks/file", data=form, files={"file": BOTH["schedule"], "schedule": BOTH["schedule"]})
    assert (page.status_code, "only with a model" in page.text) == (422, True)


def test_the_command_gives_the_same_here_and_on_a_server(running, tmp_path):
    files = {"a.stb": MODEL, "a.csv": SCHEDULE, "bad.csv": schedule(brace("B9")), "w": json.dumps([WAIVER]).encode()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    model, good, bad, waivers = (tmp_path / name for name in files)
    for arguments, status in (
        ([good, "--waivers", waivers], 0),
        ([model, "--schedule", good, "--waivers", waivers, "--report", tmp_path / "sheet.html"], 3),
        ([model, "--schedule", bad], 2),
    ):
        here, there = (running.kentei("check", *arguments, "--json", *more) for more in ([], ["--server", running.url]))
        assert (here.returncode, there.returncode) == (status, status), here.stderr + there.stderr
        if status == 2:  # only the worker finds this fault, so the server has made a job
            assert re.fullmatch(r"Job \S+, submitted\n" + re.escape(here.stderr), there.stderr)
        else:
            assert json.loads(here.stdout) == json.loads(there.stdout)
    assert running.kentei("check", good, "--schedule", good).returncode == 2


XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
IFC = (ROOT / "examples/bim/braced_bay.ifc").read_bytes()


def workbook(*schedules):
    """A sheet for each. All but the first are hidden, and so is each first row of data."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, text in enumerate(schedules):
        sheet = book.create_sheet() if number else book.active
        sheet.sheet_state, sheet.row_dimensions[2].hidden = "hidden" if number else "visible", True
        for row in csv.reader(io.StringIO(text.decode())):
            sheet.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row])
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("media_type", [XLSX, "application/octet-stream", "application/zip", "text/csv"])
def test_a_workbook_gives_what_its_json_gives_hidden_parts_included(running, media_type):
    members = [brace("B1"), brace("B2", bolts=brace("")["bolts"] | {"diameter_mm": 6})]
    content, headers = workbook(*map(schedule, members)), WAIT | {"Content-Type": media_type}
    job = running.http.post("/v1/checks", data=content, headers=headers).json()
    assert job["result"] == running.http.post("/v1/checks", json={"members": members}, headers=WAIT).json()["result"]
    assert [member["verdict"] for member in job["result"]["members"]] == ["pass", "fail"]
    for damaged in (b"", content[:-30], workbook(b""), workbook(SCHEDULE.splitlines()[0])):
        assert running.http.post("/v1/checks", data=damaged, headers=headers).status_code in (400, 422)


def test_a_zipped_ifc_model_with_a_workbook_goes_the_whole_way(running):
    http, zipped = running.http, io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("bay.ifc", IFC)
    files = {"model": zipped.getvalue(), "schedule": workbook(b"mark,bolts.diameter_mm\nB2,6\n")}
    job = http.post("/v1/checks", files=files, headers=WAIT).json()
    first, second, _, fourth = job["result"]["members"]
    assert [each["verdict"] for each in (first, second, fourth)] == ["pass", "fail", "incomplete"]
    assert "model.overridden" in [warning["id"] for warning in second["warnings"]]
    exported = http.get(job["links"]["export"], params={"format": "ifc"}).text
    assert re.findall(r"'Verdict',\$,IFCLABEL\('(\w+)", exported) == [m["verdict"] for m in job["result"]["members"]]
    assert "The schedule replaces the model''s value of bolts.diameter_mm" in exported


def test_an_ifc_model_that_is_cut_off_gets_no_verdict(running):
    headers = WAIT | {"Content-Type": "application/x-step"}
    job = running.http.post("/v1/checks", data=IFC[: IFC.rindex(b"\n#")], headers=headers).json()
    assert (job["status"], job["verdict"]) == ("error", None)
