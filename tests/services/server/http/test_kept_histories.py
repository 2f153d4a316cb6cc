"""An analysis may keep the histories of all its runs, of the governing ones, or of none."""

import json
import re

import pytest
from click.testing import CliRunner

from services.cli import main
from services.foundations.examples import bundled
from services.use_cases.audit.offline import verify_evidence
from tests.support.analyses import analysis, upload


@pytest.fixture
def jobs(http):
    """The second of three runs is by far the strongest."""
    body = analysis(upload(http)["id"], {"scale": 2}, {"scale": 20}, {"scale": 1}, free_vibration_s=5)
    choices = {"default": {}} | {keep: {"keep_histories": keep} for keep in ("all", "governing", "none")}
    return {name: finished(http, body | choice) for name, choice in choices.items()}


def finished(http, body):
    job = http.post("/v1/analyses", json=body, headers={"Prefer": "wait=100"}).json()
    assert job["status"] == "done", job
    return job


def files_of(http, job):
    return http.get("/v1/audit/events", params={"job": job["id"]}).json()["items"][-1]["details"]["files"]


def test_the_choice_changes_only_which_files_are_stored(http, jobs):
    assert len({job["result_sha256"] for job in jobs.values()}) == 1
    files = {name: files_of(http, job) for name, job in jobs.items()}
    assert list(files["default"]) == [f"runs/{run}/histories.npz" for run in range(3)]
    assert files["all"] == files["default"]
    assert files["governing"] == {"runs/1/histories.npz": files["all"]["runs/1/histories.npz"]}
    assert files["none"] == {}
    for job in (jobs["governing"], jobs["none"]):
        assert http.post(f"{job['links']['self']}/replay").json()["identical"]
        evidence = http.get(job["links"]["evidence"], params={"histories": "true"}).content
        assert verify_evidence(evidence).verification.broken is None
        comparison = http.get(f"{job['links']['self']}/comparison", params={"with": jobs["all"]["id"]})
        assert comparison.status_code == 200, comparison.text
        assert "keep_histories" not in comparison.text


def test_a_history_that_was_not_kept_is_explained(running, http, jobs):
    def answer(name, run):
        return http.get(jobs[name]["links"]["histories"], params={"run": run})

    assert answer("governing", 1).content == answer("all", 1).content
    dropped, none = answer("governing", 2), answer("none", 0)
    assert (dropped.status_code, dropped.json()["code"]) == (404, "history_not_kept")
    assert dropped.json()["detail"].endswith("values of run: 1.")
    assert (none.status_code, none.json()["code"]) == (404, "no_histories_kept")
    for name in jobs:
        assert [(each["path"], each["arguments"]) for each in answer(name, 3).json()["errors"]] == [
            ("run", {"last": 2})
        ]

    for name, runs in (("all", ["0", "1", "2"]), ("governing", ["1"]), ("none", [])):
        page, sheet = (
            running.http.get(f"/jobs/{jobs[name]['id']}").text,
            running.http.get(jobs[name]["links"]["report"]).text,
        )
        assert re.findall(r'<option value="(\d)">\d: ', page) == runs
        assert ("keep no time histories" in page, "keep no time histories" in sheet) == (not runs, not runs)
        assert "not available" not in sheet


def test_a_run_that_governs_only_a_member_is_kept(http):
    """A short pulse governs the drift, and a long motion the fatigue of the braces."""
    pulse = upload(http, b"0\n" + b"1\n" * 30 + b"-1\n" * 30 + b"0\n" * 100)["id"]
    long = {"synthetic": {"spectrum": "jp_level_2"}}
    motions = [long | {"scale": 0.1}, long, {"record": pulse, "scale": 5}]
    job = finished(http, bundled("mortar-braced") | {"motions": motions, "keep_histories": "governing"})
    assert {check["run"] for check in job["result"]["checks"] if "run" in check} == {2}
    assert [name for name in files_of(http, job) if "histories" in name] == [f"runs/{n}/histories.npz" for n in (1, 2)]


def test_an_unknown_choice_is_refused(http):
    response = http.post("/v1/analyses", json=analysis(upload(http)["id"], keep_histories="some"))
    assert (response.status_code, response.json()["errors"][0]["path"]) == (422, "keep_histories")


def test_the_flag_replaces_the_choice_in_the_file(running, http, tmp_path):
    (file := tmp_path / "frame.json").write_text(json.dumps(analysis(upload(http)["id"], keep_histories="all")))
    flags = ["--server", running.url, "--keep-histories", "none", "--report", str(tmp_path / "sheet.html")]
    CliRunner().invoke(main, ["analyze", str(file), *flags])
    assert "keep no time histories" in (tmp_path / "sheet.html").read_text()
