"""`kentei diff`, and the route and the page that show the same comparison."""

import json
import shutil
from itertools import product
from pathlib import Path

import pytest

from api_spec.comparisons import Comparison
from api_spec.typed import schema_of
from rules.engine.paths import with_values
from services.scripting import Client
from services.use_cases.jobs.execute import execute
from tests.releases.freeze import RELEASES, opened, read
from tests.support.assessments import MORTAR, plain_table, wave
from tests.support.keys import bearer
from tests.support.uploads import brace, schedule

WEAK = with_values(brace("<b>B1"), {"bolts.pitch_mm": 500})
SOUND = brace("<b>B1")


def saved(name, *members, **fields):
    Path(name).write_text(json.dumps({"members": members, **fields}))
    return name


@pytest.fixture
def store(tmp_path):
    with opened(tmp_path / "data") as (service, client):

        def submit(*members, run=True, **fields):
            job = client.post("/v1/checks", json={"members": members, **fields}).json["id"]
            if run:
                execute(service, job)
            return job

        yield client, submit


def test_only_a_new_failure_fails_the_build(kentei):
    Path("b.csv").write_bytes(schedule(WEAK))
    failing = kentei("diff", saved("a.json", SOUND), "b.csv")
    assert (failing.exit_code, "Newly failing: 1\n  <b>B1: PASS" in failing.stdout) == (1, True)
    assert kentei("diff", "b.csv", "a.json").exit_code == kentei("diff", "b.csv", "b.csv").exit_code == 0
    assert not Path("kentei-data").exists()


@pytest.mark.parametrize("later", [[brace("B2")], [brace("B2", limits={"buckling_safety_factor": 1.5}), WEAK]])
def test_strict_fails_on_what_makes_a_failure_go_away(kentei, later):
    files = saved("a.json", WEAK, brace("B2")), saved("b.json", *later)
    assert (kentei("diff", *files).exit_code, kentei("diff", *files, "--strict").exit_code) == (0, 1)


def test_bad_input_names_its_file(kentei):
    missing, invalid = (kentei("diff", saved("a.json", SOUND), each) for each in ("c.json", saved("b.json", {})))
    assert (missing.exit_code, "c.json is not a job's id" in missing.stderr) == (2, True)
    assert (invalid.exit_code, "In b.json:" in invalid.stderr) == (2, True)


def test_a_replaced_file_of_results_is_listed(kentei):
    for name, peak in (("a", 20), ("b", 10)):
        Path(f"{name}.csv").write_bytes(plain_table(M1=wave(peak)))
        saved(f"{name}.json", MORTAR, results=[{"file": f"{name}.csv", "case": "kobe", "quantity": "displacement"}])
    found = json.loads(kentei("diff", "a.json", "b.json", "--json").stdout)
    assert [(each["path"], each["before"]) for each in found["relaxed"]] == [("results[0]", "a.csv")]


def test_the_command_reads_the_store_as_the_route_does(kentei, store):
    client, submit = store
    earlier, later = submit(SOUND), submit(WEAK, waivers=[{"rule": "timber_brb.core_strain", "reason": "Seen"}])
    answer = client.get(f"/v1/jobs/{later}/comparison?with={earlier}").json
    assert schema_of(Comparison)().validate(answer) == {}
    done = kentei("diff", earlier, later, "--data-dir", "data", "--json")
    assert (done.exit_code, json.loads(done.stdout)) == (1, answer)
    assert kentei("diff", earlier, saved("b.json", WEAK), "--data-dir", "data").exit_code == 1


def test_an_earlier_file_never_enters_the_register(kentei, running):
    server, client = ("--server", running.url), Client(running.url)
    earlier, later = saved("a.json", SOUND, project="diff"), saved("b.json", WEAK, project="diff")
    done = kentei("diff", earlier, later, *server, "--label", "revision=B", "--json")
    job = json.loads(done.stdout)["later"]["id"]
    assert done.exit_code == kentei("diff", earlier, job, *server).exit_code == 1
    assert kentei("diff", earlier, saved("c.json", {}, project="diff"), *server).exit_code == 2
    assert kentei("diff", job, job, *server).exit_code == 0
    rows = client.get("/v1/members", project="diff", latest=False)["items"]
    assert [(row["job"], row["verdict"], row["labels"]) for row in rows] == [(job, "fail", {"revision": "B"})]


def test_the_route_refuses_what_it_cannot_compare(store):
    client, submit = store
    done, waiting, foreign = submit(SOUND), submit(SOUND, run=False), submit(SOUND, project="other", run=False)
    asked = [(done, f"?with={waiting}"), (waiting, f"?with={done}"), (done, f"?with={foreign}"), (done, "")]
    assert [client.get(f"/v1/jobs/{job}/comparison{query}").status_code for job, query in asked] == [409, 409, 404, 422]


@pytest.mark.parametrize(("language", "heading"), [("en", "Newly failing (1)"), ("ja", "新たな不合格 (1)")])
def test_the_page_shows_the_comparison(store, language, heading):
    client, submit = store
    earlier = submit(SOUND, WEAK | {"mark": "B2"}, brace("B3"))
    later = submit(WEAK | {"limits": {"buckling_safety_factor": 1.5}}, brace("B2"), brace("B4"))
    assert f"/jobs/{later}/comparison" in client.get(f"/jobs/{later}").text
    assert f"with={earlier}" in client.get(f"/jobs/{later}/comparison").text
    page = client.get(f"/jobs/{later}/comparison?with={earlier}&lang={language}").text
    assert all(text in page for text in (heading, "&lt;b&gt;B1", "limits.buckling_safety_factor", "bolts.pitch_mm"))
    assert "<b>" not in page


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_the_results_of_a_release_compare(release, tmp_path):
    manifest = read(release / "manifest.json")
    with opened(shutil.copytree(release / "data", tmp_path / "data")) as (service, client):
        client.environ_base["HTTP_AUTHORIZATION"] = bearer(manifest["keys"]["admin"])["Authorization"]
        jobs = {name: path.rpartition("/")[2] for name, path in manifest["jobs"].items()}

        def compared(earlier, later):
            return client.get(f"/v1/jobs/{later}/comparison?with={earlier}")

        for earlier, later in product(("check", "frame", "shear-model", "schedule", "ifc"), repeat=2):
            found = compared(jobs[earlier], jobs[later]).json
            assert bool(found["changed"] or found["added"]) == (earlier != later)
        assert compared(jobs["sizing"], jobs["sizing"]).status_code == 422
        for name, route in (("check", "checks"), ("frame", "analyses"), ("cyclic-test", "cyclic-tests")):
            again = client.post(f"/v1/{route}", json=client.get(f"/v1/jobs/{jobs[name]}/input").json).json["id"]
            execute(service, again)
            found = compared(jobs[name], again).json
            assert found["relaxed"] == found["added"] == found["removed"] == []
