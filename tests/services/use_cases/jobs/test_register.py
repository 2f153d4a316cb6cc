"""The register, labels and searches, through the routes of a store with no worker."""

import csv
import io
import json

import openpyxl
import pytest

from api_spec.members import VERDICTS
from rules.registry import all_rules
from services.foundations.examples import bundled
from services.job_types.indexing import entries_of
from services.server.app import create_app
from services.use_cases.audit.verify import verify
from services.use_cases.jobs.execute import execute
from tests.support.assessments import MORTAR, plain_table, wave
from tests.support.keys import bearer, new_key
from tests.support.sessions import token
from tests.support.stack import Stack
from tests.support.store import Store
from tests.support.uploads import brace, schedule


def weak(mark):
    return brace(mark, bolts=brace(mark)["bolts"] | {"pitch_mm": 500})


class Project:
    """A project of its own, with a key to submit and another to review."""

    def __init__(self, store, app, name):
        self.store, self.name, self.client = store, name, app.test_client()
        self.secret = new_key(store.stack, "admin", name, name="Ann")
        self.client.environ_base["HTTP_AUTHORIZATION"] = bearer(self.secret)["Authorization"]
        self.reviewer = bearer(new_key(store.stack, "reviewer", name, name="Ben"))

    def submit(self, *members, **labels):
        response = self.client.post("/v1/checks", json={"members": members} | ({"labels": labels} if labels else {}))
        assert response.status_code == 202, response.json
        return response.json["id"]

    def run(self, job):
        execute(self.store.service, job)
        return job

    def check(self, *members, **labels):
        return self.run(self.submit(*members, **labels))

    def review(self, job, decision):
        body = {"decision": decision, "reason": "Read"}
        assert self.client.post(f"/v1/jobs/{job}/reviews", json=body, headers=self.reviewer).status_code == 201

    def every(self, path, **query):
        """Goes through the list two at a time, so that every test pages."""
        items, query = [], query | {"limit": 2}
        while True:
            page = self.client.get(path, query_string=query).json
            items += page["items"]
            if not page["next"]:
                return items
            query["cursor"] = page["next"]

    def register(self, **query):
        return [(row["mark"], row["verdict"], row["job"]) for row in self.every("/v1/members", **query)]

    def jobs(self, **query):
        return [job["id"] for job in self.every("/v1/jobs", **query)]


@pytest.fixture(scope="module")
def installation(backend, tmp_path_factory):
    with Stack(backend, tmp_path_factory.mktemp("register")) as stack:
        store = Store(stack)
        store.run(store.submit("another"))
        yield store, create_app(store.service)


@pytest.fixture
def project(installation, request):
    project = Project(*installation, request.node.name[:150])
    yield project
    assert verify(project.store.database, project.name).broken is None


def test_each_mark_has_its_latest_verdict_and_its_history(project):
    a = project.check(brace("B1"), weak("B2"), brace("b0"), brace("梁"), revision="A")
    b = project.check(weak("B1"), brace("B2"), revision="B")
    of_a = [("B1", "pass", a), ("B2", "fail", a), ("b0", "pass", a), ("梁", "pass", a)]
    of_b = [("B1", "fail", b), ("B2", "pass", b)]
    assert project.register() == of_b + of_a[2:]
    assert project.register(verdict="fail") == of_b[:1]
    assert project.register(mark="B2") == of_b[1:]
    assert project.register(label="revision=A") == of_a
    assert project.register(label="revision=A", verdict="fail") == of_a[1:2]
    assert project.register(label="revision=C") == []
    assert project.register(latest="false") == of_a + of_b
    assert project.register(latest="false", mark="B1") == [of_a[0], of_b[0]]
    assert project.register(latest="false", verdict="fail") == [of_a[1], of_b[0]]
    assert project.register(latest="false", label="revision=A") == of_a


def test_a_history_goes_past_many_labelled_jobs_that_do_not_match(project):
    for _ in range(7):
        project.submit(brace("B1"), revision="A")
    job = project.check(brace("B1"), revision="A")
    assert project.register(latest="false", label="revision=A") == [("B1", "pass", job)]


def test_a_mark_takes_its_worst_member(project):
    job = project.check(brace("B1"), weak("B1"), brace("B1"))
    [row], worst = project.every("/v1/members"), project.client.get(f"/v1/jobs/{job}/result").json["members"][1]
    assert (row["verdict"], row["ratio"], row["governing"]) == ("fail", worst["ratio"], worst["governing"])


def test_an_earlier_job_that_ends_later_does_not_replace_a_verdict(project):
    slow = project.submit(brace("B1"), revision="A")
    quick = project.check(weak("B1"), revision="A")
    project.run(slow)
    assert project.register() == project.register(label="revision=A") == [("B1", "fail", quick)]


def test_the_candidates_of_a_sizing_do_not_enter(project):
    failing = project.check(weak("B1"))
    body = {"member": brace("B1"), "vary": {"bolts.pitch_mm": [100, 125]}, "minimize": "timber_volume_mm3"}
    sizing = project.run(project.client.post("/v1/sizings", json=body).json["id"])
    assert project.jobs(mark="B1", verdict="pass") == [sizing]
    assert project.register() == project.register(latest="false") == [("B1", "fail", failing)]


@pytest.mark.parametrize(
    ("rule", "verdict", "shown"),
    [
        ("building.ground_motion", "not_checked", "incomplete"),
        ("building.time_step", "fail", "incomplete"),
        ("building.peak_drift", "fail", "incomplete"),
        ("removed_pack.rule", "not_checked", "incomplete"),
        ("building.residual_drift", "not_checked", "pass"),
        ("building.ground_motion", "waived", "pass"),
    ],
)
@pytest.mark.parametrize("nested", [False, True])
def test_a_rule_on_the_whole_job_withholds_a_pass(rule, verdict, shown, nested):
    judged = {"kind": "timber_brb", "ratio": 0.5, "governing": None, "waived": 0}
    own = {"checks": [{"rule": rule, "verdict": verdict}]}
    result = {"members": [judged | {"mark": each, "verdict": each} for each in VERDICTS]}
    entries = entries_of("analysis", result | ({"part": own} if nested else own))
    assert {each.mark: each.verdict for each in entries} == {"pass": shown, "incomplete": "incomplete", "fail": "fail"}
    assert {each.waived for each in entries} == {int(verdict == "waived")}


def test_an_analysis_under_too_weak_a_motion_gives_no_pass(project):
    storey = bundled("unbraced")["shear_model"]["storeys"][0]
    motion = {"synthetic": {"spectrum": "jp_level_2", "seed": 1}, "scale": 0.001}
    body = {"shear_model": {"storeys": [storey]}, "members": [brace("B1")], "motions": [motion], "time_step_s": 0.02}
    job = project.run(project.client.post("/v1/analyses", json=body).json["id"])
    assert project.client.get(f"/v1/jobs/{job}/members").json["items"][0]["verdict"] == "pass"
    [row] = project.every("/v1/members")
    assert (row["verdict"], row["code"]) == ("incomplete", "pass_withheld")
    assert (row["arguments"], row["outdated_rules"]) == ({"rule": "building.ground_motion"}, [])
    assert project.register(verdict="pass") == []


def test_an_assessment_gives_a_pass_only_if_it_is_in_scope(project):
    for columns, verdict in (({"M1": wave(20)}, "pass"), ({"M1": wave(20), "unmapped": wave(20)}, "incomplete")):
        request = json.dumps({"members": [MORTAR], "results": [{"file": "a.csv", "case": "kobe"}]})
        parts = {"request": request, "label": f"expected={verdict}", "a": (io.BytesIO(plain_table(**columns)), "a.csv")}
        job = project.run(project.client.post("/v1/assessments", data=parts).json["id"])
        assert project.register() == project.register(label=f"expected={verdict}") == [("M1", verdict, job)]
        assert project.jobs(outdated="true") == []


def test_a_schedule_with_a_sheet_left_out_gives_no_pass(project):
    notes = {
        "left_out": [],
        "left_out_count": 0,
        "stale_formulas": [],
        "skipped_members": [{"place": "#B", "count": 1}],
    }
    body = {"members": [brace("B1")], "schedule_notes": notes}
    job = project.run(project.client.post("/v1/checks", json=body).json["id"])
    assert project.register() == [("B1", "incomplete", job)]


def test_jobs_are_found_by_each_filter(project):
    a, b, c = (
        project.check(brace("B1"), revision="A"),
        project.check(weak("B2"), revision="B"),
        project.check(weak("B1")),
    )
    waiting = project.submit(brace("B1"), revision="B", 階="2")
    for job, decision in ((a, "reject"), (a, "approve"), (b, "approve"), (b, "reject")):
        project.review(job, decision)
    shown = project.client.get(f"/v1/jobs/{b}").json
    last = project.client.get(shown["links"]["reviews"]).json["items"][-1]
    assert shown["review"] == {"decision": "reject", "by": "Ben", "at": last["reviewed_at"]}
    assert [row["review"] for row in project.every("/v1/members")] == [None, shown["review"]]
    at, everything = shown["submitted_at"], [waiting, c, b, a]
    for query, found in (
        ({"label": "revision=B"}, [waiting, b]),
        ({"label": "階=2"}, [waiting]),
        ({"label": "revision=%"}, []),
        ({"mark": "B1"}, [c, a]),
        ({"mark": "B1", "label": "revision=A"}, [a]),
        ({"submitted_by": "Ann"}, everything),
        ({"submitted_by": "Ben"}, []),
        ({"since": at}, [waiting, c, b]),
        ({"until": at}, [b, a]),
        ({"since": at[:10], "until": at[:10], "label": "revision=B", "status": "done"}, [b]),
        ({"until": at.replace("Z", " 09:00")}, []),
        ({"review": "approved"}, [a]),
        ({"review": "rejected"}, [b]),
        ({"review": "none"}, [waiting, c]),
        ({"rule": "timber_brb.bolt_shear"}, [c, b, a]),
        ({"rule": "timber_brb.plausible_inputs"}, [c, b, a]),  # it passed, and so left no check
        ({"rule": "timber_brb.fatigue"}, []),  # it did not apply
        ({"outdated": "true"}, []),
        ({"outdated": "false"}, everything),
    ):
        assert project.jobs(**query) == found, query


@pytest.mark.parametrize(
    "query",
    ["jobs?label=revision", "jobs?label==B", "jobs?since=yesterday", "jobs?until=0001-01-01T00:00%2B09:00",
     "jobs?review=approve", "jobs?outdated=1", "jobs?rule=timber_brb.bolt_sheer",
     "members?latest=no", "members?cursor=W10", "members?cursor=%C3%A9"],
)  # fmt: skip
def test_a_bad_filter_is_named(installation, query):
    client = installation[1].test_client()
    response = client.get(f"/v1/{query}", headers=bearer(new_key(installation[0].stack, "admin", "bad")))
    assert (response.status_code, response.json["errors"][0]["path"]) == (422, query.split("?")[1].split("=")[0])


def test_a_rule_that_is_no_longer_installed_still_finds_its_jobs(project, monkeypatch):
    job = project.check(brace("B1"))
    monkeypatch.setattr("services.use_cases.jobs.find.all_rules", dict)
    assert project.jobs(rule="timber_brb.bolt_shear") == [job]


def test_labels_are_in_the_event_and_an_idempotency_key_compares_them(project):
    def send(**more):
        return project.client.post(
            "/v1/checks", json={"members": [brace("B1")], **more}, headers={"Idempotency-Key": "k"}
        )

    job = send(labels={"revision": "A"}).json
    assert (job["labels"], send(labels={"revision": "A"}).json["id"]) == ({"revision": "A"}, job["id"])
    assert [send(labels={"revision": "B"}).status_code, send().status_code] == [409, 409]
    assert project.client.post(job["links"]["cancel"]).json["labels"] == job["labels"]
    project.submit(brace("B1"))
    events = project.every("/v1/audit/events", action="job.submitted")
    assert [event["details"].get("labels", "absent") for event in events] == [job["labels"], "absent"]


def test_bad_labels_are_refused(project):
    too_many = {str(number): "x" for number in range(11)}
    for labels in (
        "B",
        {"a": 1},
        {"a": ""},
        {"a": "x" * 101},
        {"a": "\0"},
        {"": "x"},
        {"a=b": "x"},
        {" a": "x"},
        too_many,
    ):
        response = project.client.post("/v1/checks", json={"members": [brace("B1")], "labels": labels})
        assert (response.status_code, response.json["errors"][0]["path"][:6]) == (422, "labels"), labels


def test_the_longest_texts_fit_the_index(installation):
    def longest(count, first):
        return "".join(chr(first + 97 * index) for index in range(count))  # too varied to be compressed

    project = Project(*installation, longest(200, 0x20000))
    mark, name, value = longest(200, 0x21001), longest(50, 0x4E00), longest(100, 0x22002)
    job = project.check(brace(mark), brace(mark[1:]), brace(mark[2:]), **{name: value})
    assert project.register(label=f"{name}={value}")[0] == (mark, "pass", job)


def test_uploads_and_forms_take_labels(project):
    content, client, labels = schedule(brace("B1")), project.client, {"revision": "B", "note": "a=b"}
    in_query = client.post("/v1/checks?label=revision=B&label=note=a=b", data=content, content_type="text/csv")
    parts = {"schedule": (io.BytesIO(content), "b.csv"), "labels": '{"revision": "B"}', "label": "note=a=b"}
    assert [in_query.json["labels"], client.post("/v1/checks", data=parts).json["labels"]] == [labels, labels]
    client.post("/sign-in", data={"key": project.secret, "csrf_token": token(client)})
    for typed, status in (("revision = B\r\n\r\nnote=a=b", 303), ("revision", 422), ("a=1\na=2", 422)):
        form = {"file": (io.BytesIO(content), "b.csv"), "labels": typed, "csrf_token": token(client)}
        assert client.post("/checks/file", data=form).status_code == status
    assert [job["labels"] for job in project.every("/v1/jobs")] == [labels] * 3


def test_users_text_stays_text_in_the_pages_and_the_exports(project):
    job = project.check(brace("=1+1"), weak("<b>B2"), **{"@items": "<script>", "items": "x;=2"})
    project.review(job, "reject")
    client = project.client
    client.post("/sign-in", data={"key": project.secret, "csrf_token": token(client)})
    for path in ("/", "/members", f"/jobs/{job}", f"/v1/jobs/{job}/report"):
        page = client.get(path).text
        assert "@items=&lt;script&gt;" in page and "rejected" in page and "<b>B2" not in page, path
    with client.get("/v1/members/export") as response:
        rows = list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"))))
    assert [(row["mark"], row["verdict"], row["review"]) for row in rows] == [
        ("<b>B2", "fail", "reject"),
        ("'=1+1", "pass", "reject"),
    ]
    assert rows[0]["labels"] == "'@items=<script>, items=x;'=2"
    with client.get("/v1/members/export?format=xlsx&verdict=pass") as response:
        _, row = openpyxl.load_workbook(io.BytesIO(response.data))["Members"].rows
    assert (row[1].value, row[1].data_type) == ("=1+1", "s")


def test_a_rule_answers_only_for_its_installed_version(project, monkeypatch):
    monkeypatch.setattr(all_rules()["timber_brb.bolt_shear"], "version", 2)
    asked = {"version=1": 404, "version=2": 200, "version=x": 422, "other=1": 200}
    assert {
        query: project.client.get(f"/v1/rules/timber_brb.bolt_shear?{query}").status_code for query in asked
    } == asked
