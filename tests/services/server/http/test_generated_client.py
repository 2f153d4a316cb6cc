"""A client that openapi-python-client generates can call every operation."""

import io
import json
import pkgutil
import re
import subprocess
import sys
import zipfile
from importlib import import_module

import pytest
import yaml

from rules.registry import kinds
from services.server.app import openapi_document
from tests.support.analyses import READING, RECORD, frame
from tests.support.assessments import MORTAR, assessment, plain_table, wave
from tests.support.keys import new_key
from tests.support.needs import ROOT

DOCUMENT = openapi_document()
OPERATIONS = [each for path in DOCUMENT["paths"].values() for method, each in path.items() if method != "parameters"]
IDS = [operation.get("operationId", "") for operation in OPERATIONS]


def test_each_operation_has_a_readable_id_of_its_own():
    assert [name for name in IDS if not re.fullmatch(r"[a-z]+(_[a-z]+)*", name) or IDS.count(name) > 1] == []


def test_each_moved_default_is_one_that_is_tested_below():
    schemas = DOCUMENT["components"]["schemas"].items()
    moved = {
        (name, key)
        for name, each in schemas
        for key, field in each.get("properties", {}).items()
        if "x-default" in field
    }
    assert (moved, json.dumps(DOCUMENT).count('"x-default"')) == ({("Frame", "base")}, 1)


class Generated:
    """Calls the operations by their ids, and notes which it has called."""

    def __init__(self, url, key):
        self.models, self.types = import_module("generated.models"), import_module("generated.types")
        self.client = import_module("generated").AuthenticatedClient(
            url, key, raise_on_unexpected_status=True, httpx_args={"trust_env": False}
        )
        found = pkgutil.walk_packages(import_module("generated.api").__path__, "generated.api.")
        self.modules = {each.name.rpartition(".")[2]: each.name for each in found if not each.ispkg}
        self.called = set()

    def __call__(self, name, *path, status=200, **arguments):
        response = import_module(self.modules[name]).sync_detailed(*path, client=self.client, **arguments)
        assert response.status_code == status, response.content
        if hasattr(response.parsed, "to_dict"):
            assert response.parsed.to_dict().keys() == json.loads(response.content).keys()
        self.called.add(name)
        return response.parsed

    def submit(self, type, model, body):
        job = self(f"submit_{type}", body=getattr(self.models, model).from_dict(body), prefer="wait=300", status=201)
        assert job.status == "done", job.error
        return job

    def file(self, content, name=None):
        return self.types.File(io.BytesIO(content), name)


@pytest.fixture
def generated(tmp_path, monkeypatch):
    config = yaml.safe_load((ROOT / "examples/generated_client.yml").read_text(encoding="utf-8"))
    (tmp_path / "config.json").write_text(json.dumps(config | {"post_hooks": []}))  # which only format the code
    (tmp_path / "openapi.json").write_text(json.dumps(DOCUMENT))
    flags = "--path openapi.json --config config.json --meta none --output-path generated --fail-on-warning"
    command = [sys.executable, "-m", "openapi_python_client", "generate", *flags.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr[:3000]
    monkeypatch.syspath_prepend(tmp_path)


def test_a_generated_client_calls_every_operation(generated, new_stack):
    stack = new_stack().start()
    call, reviewer = (Generated(stack.url, new_key(stack, "admin", name=name)) for name in ("author", "checker"))
    assert call.modules.keys() == set(IDS)
    job = _checks(call)
    _analyses(call)
    _other_jobs(call)
    _files(call, job)

    review = call.models.ReviewRequest.from_dict({"decision": "reject", "comment": "Not this revision"})
    assert reviewer("add_review", job.id, body=review, status=201).decision == "reject"
    assert call("get_job", job.id, prefer="wait=1").review.by == "checker"
    assert call("replay_job", job.id).identical
    assert call("cancel_job", job.id, status=409).code == "job_already_ended"
    assert call("get_job", "absent", status=404).code == "no_such_job"
    assert call("get_rule", "timber_brb.plate_bulging").id == "timber_brb.plate_bulging"
    assert call("verify_trail").to_dict()["valid"]

    # What is left only reads, and needs nothing but a job.
    for operation in OPERATIONS:
        if (name := operation["operationId"]) not in call.called | reviewer.called:
            needs = import_module(call.modules[name]).sync_detailed.__annotations__
            assert call(name, **dict.fromkeys(needs.keys() & {"job_id", "with_"}, job.id)) is not None


def _checks(call):
    models, schedule = call.models, (ROOT / "examples/schedules/braces.csv").read_bytes()
    members = [kind.example | {"mark": name} for name, kind in kinds().items()]
    job = call.submit("check", "CheckRequest", {"members": members, "labels": {"revision": "B"}})
    assert call("get_input", job.id).to_dict()["members"] == members
    assert [each.mark for each in call("get_result", job.id).members] == list(kinds())
    assert [each.id for each in call("list_jobs", label="revision=B").items] == [job.id]
    for body in (call.file(schedule), models.SubmitCheckFilesBody(schedule=call.file(schedule, "braces.csv"))):
        uploaded = call("submit_check", body=body, idempotency_key=type(body).__name__, status=202)
        assert call("get_job", uploaded.id, prefer="wait=300").status == "done"
        assert call("get_file", uploaded.id, "schedule").payload.read() == schedule
    return job


def _analyses(call):
    record = call("upload_record", body=call.file(RECORD), **READING, status=201)
    assert call("get_record", record.id).sha256 == record.sha256
    assert call("get_record_file", record.id).payload.read() == RECORD

    # The server applies the default that has left the schema.
    default = DOCUMENT["components"]["schemas"]["Frame"]["properties"]["base"]["x-default"]
    bare, periods = {name: value for name, value in frame().items() if name != "base"}, []
    for base in ({}, {"base": default}, {"base": {"type": "pinned"}}):
        job = call.submit("analysis", "AnalysisRequest", {"frame": bare | base, "motions": [{"record": record.id}]})
        periods.append(job.result.first_period_s)
    assert periods[0] == periods[1] < periods[2]
    assert call("get_history", job.id).time_s


def _other_jobs(call):
    sizing = json.loads((ROOT / "services/foundations/examples/sizings/timber-sizing.json").read_text("utf-8"))
    assert call.submit("sizing", "SizingRequest", sizing).result.best
    protocol = {"name": "mortar_brb", "final_cycles": 1}
    assert call.submit("cyclic_test", "CyclicTestRequest", {"member": MORTAR, "protocol": protocol}).result.members
    assert call.submit("assessment", "AssessmentRequest", assessment({"displacement_mm": wave(10)})).result.elements
    body = call.models.SubmitAssessmentFilesBody(request=json.dumps({"members": [MORTAR]}))
    body["kobe.csv"] = call.file(plain_table(M1=wave(10)), "kobe.csv")
    assert call("submit_assessment", body=body, prefer="wait=300", status=201).result.elements


def _files(call, job):
    models = call.models
    assert job.id in call("get_report", job.id)
    assert job.id.encode() in call("get_export", job.id).payload.read()
    assert b"<testsuites" in call("get_export", job.id, format_=models.GetExportFormat.JUNIT).payload.read()
    workbooks = [
        call("get_export", job.id, format_=models.GetExportFormat.XLSX),
        call("export_register", format_=models.ExportRegisterFormat.XLSX),
        call("get_template", "timber_brb"),
    ]
    assert [zipfile.ZipFile(each.payload).testzip() for each in workbooks] == [None] * 3
    assert b"mark" in call("get_template", "timber_brb", format_=models.GetTemplateFormat.CSV).payload.read()
