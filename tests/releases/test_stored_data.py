"""What each release stored still opens, verifies and replays."""

import json
import shutil
from hashlib import sha256

import pytest
from click.testing import CliRunner
from packaging.version import Version

from services.cli import main
from services.job_types.registry import JOB_TYPES
from services.job_types.versions import engine_version
from services.outputs.presenters import presenter_of
from services.outputs.terminal.console import console
from services.use_cases.jobs.execute import execute
from tests.releases.excuses import unexcused
from tests.releases.freeze import HERE, RELEASES, opened, read
from tests.support.keys import bearer

MANIFESTS = {release: read(release / "manifest.json") for release in RELEASES}
JOBS = {f"{release.name}-{name}": (release, name) for release in RELEASES for name in MANIFESTS[release]["jobs"]}
DONE = {label: job for label, job in JOBS.items() if job[1] not in ("cancelled", "queued", "error")}
WITH_EVIDENCE = {label: job for label, job in JOBS.items() if (job[0] / f"evidence/{job[1]}.json").exists()}


def each(jobs):
    return pytest.mark.parametrize(("release", "name"), jobs.values(), ids=jobs)


each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@pytest.fixture
def installation(release, tmp_path):
    with opened(shutil.copytree(release / "data", tmp_path / "data")) as (service, client):
        client.environ_base["HTTP_AUTHORIZATION"] = bearer(MANIFESTS[release]["keys"]["admin"])["Authorization"]
        yield service, client


@pytest.fixture
def client(installation):
    return installation[1]


def known_to(old, new):
    """`new` without the fields that were added since `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: known_to(old[name], value) for name, value in new.items() if name in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(known_to, old, new))
    return pytest.approx(new, rel=1e-9) if isinstance(new, float) else new  # a spectrum is computed when it is read


def verify(*arguments):
    return CliRunner().invoke(main, ["audit", "verify", *map(str, arguments)]).exit_code


def test_a_released_version_is_frozen_with_every_type_of_job():
    if Version(engine_version()).is_devrelease:
        assert all(Version(release.name) < Version(engine_version()) for release in RELEASES)
        return
    manifest = MANIFESTS[HERE / engine_version()]
    jobs = [manifest["answers"][path] for path in manifest["jobs"].values()]
    assert {job["type"] for job in jobs if job["status"] == "done"} == set(JOB_TYPES)
    evidence = (HERE / engine_version()).glob("evidence/*.json")
    assert {manifest["answers"][manifest["jobs"][file.stem]]["type"] for file in evidence} == set(JOB_TYPES)


@each_release
def test_it_answers_as_it_did(release, client):
    for path, answer in MANIFESTS[release]["answers"].items():
        assert known_to(answer, client.get(path).json) == answer, path


@each_release
def test_its_keys_open_what_they_did(release, client):
    keys = MANIFESTS[release]["keys"]
    statuses = {role: client.get("/v1/jobs", headers=bearer(key)).status_code for role, key in keys.items()}
    assert statuses == {"admin": 200, "reviewer": 200, "auditor": 401}


@each_release
def test_its_waiting_job_runs_and_the_trail_goes_on(release, installation):
    (service, client), job = installation, MANIFESTS[release]["jobs"]["queued"]
    execute(service, client.get(job).json["id"])
    assert client.get(job).json["verdict"] == "fail"
    assert verify("--data-dir", service.settings.data_dir) == 0


@each(DONE)
def test_a_job_replays_and_gives_its_sheet_and_exports(release, name, client):
    job = MANIFESTS[release]["jobs"][name]
    assert sha256(client.get(f"{job}/result").data).hexdigest() == MANIFESTS[release]["answers"][job]["result_sha256"]
    replay = client.post(f"{job}/replay").json
    assert replay["refused"] == []
    assert len(replay["differences"]) == replay["total_differences"]
    assert unexcused(replay, client.get(f"{job}/result").json) == [], replay["differences"]
    formats = ("csv", "xlsx", "ifc", "bcf") if name == "ifc" else ("csv", "xlsx")
    for path in (f"{job}/report", f"{job}/evidence", *(f"{job}/export?format={format}" for format in formats)):
        with client.get(path) as response:
            assert response.status_code == 200, path


@each(DONE)
def test_a_job_gives_a_sheet_that_proves_itself(release, name, client, tmp_path):
    with client.get(f"{MANIFESTS[release]['jobs'][name]}/report?evidence=true&lang=ja") as response:
        (sheet := tmp_path / "sheet.html").write_bytes(response.data)
    assert verify(sheet) == 0


@each(WITH_EVIDENCE)
def test_evidence_verifies_with_its_receipt_until_it_is_altered(release, name, tmp_path):
    manifest, evidence = MANIFESTS[release], release / f"evidence/{name}.json"
    (key := tmp_path / "key.pem").write_text(manifest["answers"]["/v1/audit/public-key"]["public_key"])
    (receipt := tmp_path / "job.json").write_text(json.dumps(manifest["answers"][manifest["jobs"][name]]))
    assert verify(evidence, "--public-key", key, "--receipt", receipt) == 0
    (altered := tmp_path / "altered.json").write_text(json.dumps(read(evidence) | {"input": "{}"}))
    assert verify(altered, "--public-key", key) == 1


@each(DONE)
def test_a_stored_job_is_shown(release, name, client, capsys):
    job = MANIFESTS[release]["jobs"][name]
    result, page = client.get(f"{job}/result").json, job.removeprefix("/v1")
    for path in (page, *(f"{page}/members/{index}" for index in range(len(result["members"]))[:1])):
        assert client.get(path).status_code == 200, path
    presenter_of(client.get(job).json["type"], client.get(f"{job}/input").json, result).print(console())
    assert f"Verdict: {result['verdict'].upper()}" in capsys.readouterr().out
