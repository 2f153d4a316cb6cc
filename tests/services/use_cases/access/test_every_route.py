"""Every rule and method of the URL map, for every kind of caller, against a table written apart from the marks."""

import re

import pytest

from rules.registry import kinds
from services.files.uploads import Upload
from services.job_types.check import CHECK
from services.job_types.registry import JOB_TYPES
from services.server.app import create_app
from services.server.http.common import Pages
from services.use_cases.access import keys
from services.use_cases.context import LOCAL
from services.use_cases.jobs.submit import submit
from services.use_cases.records import upload
from tests.support.analyses import READING, RECORD, analysis
from tests.support.keys import bearer, new_key
from tests.support.sessions import token
from tests.support.stack import Stack
from tests.support.store import Store
from tests.support.uploads import st_bridge

ALL = ("submitter", "reviewer", "auditor", "admin")
SUBMITTERS, REVIEWERS, AUDITORS = (("admin", role) for role in ALL[:3])
OPEN = None
OWN, OTHER = "own", "hidden-project"

# Who may call, and the status that they get for their own project and for another.
EXPECTED = {
    "GET /healthz": (OPEN, 200, 200),
    "GET /readyz": (OPEN, 200, 200),
    "GET /openapi.json": (OPEN, 200, 200),
    "GET /docs": (OPEN, 200, 200),
    "GET /docs/assets/<path:filename>": (OPEN, 200, 200),
    "GET /v1/audit/public-key": (OPEN, 200, 200),
    "GET /metrics": (ALL, 200, 200),
    "GET /v1/kinds": (ALL, 200, 200),
    "GET /v1/kinds/<kind>/template": (ALL, 200, 200),
    "GET /v1/rules": (ALL, 200, 200),
    "GET /v1/rules/<rule_id>": (ALL, 200, 200),
    "POST /v1/checks": (SUBMITTERS, 202, 403),
    "POST /v1/analyses": (SUBMITTERS, 422, 403),  # sent the body of a check
    "POST /v1/cyclic-tests": (SUBMITTERS, 422, 403),
    "POST /v1/assessments": (SUBMITTERS, 202, 403),
    "POST /v1/sizings": (SUBMITTERS, 422, 403),
    "GET /v1/jobs": (ALL, 200, 200),
    "GET /v1/jobs/<job_id>": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/input": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/files/<path:role>": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/result": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/members": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/histories": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/report": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/export": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/comparison": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/evidence": (ALL, 200, 404),
    "GET /v1/jobs/<job_id>/reviews": (ALL, 200, 404),
    "POST /v1/jobs/<job_id>/reviews": (REVIEWERS, 201, 404),
    "POST /v1/jobs/<job_id>/replay": (AUDITORS, 200, 404),
    "POST /v1/jobs/<job_id>/cancel": (SUBMITTERS, 409, 404),  # the job has ended
    "GET /v1/members": (ALL, 200, 200),
    "GET /v1/members/export": (ALL, 200, 200),
    "POST /v1/records": (SUBMITTERS, 201, 403),
    "GET /v1/records": (ALL, 200, 200),
    "GET /v1/records/<record_id>": (ALL, 200, 404),
    "GET /v1/records/<record_id>/file": (ALL, 200, 404),
    "GET /v1/audit/events": (ALL, 200, 200),
    "GET /v1/audit/verify": (AUDITORS, 200, 200),
    # Pages, called with a session's cookie and token. Without a session, a GET is sent to sign in.
    "GET /sign-in": (OPEN, 200, 200),
    "POST /sign-in": (OPEN, 401, 401),  # sent no key
    "POST /sign-out": (OPEN, 303, 303),
    "GET /language/<code>": (OPEN, 303, 303),
    "GET /static/<name>": (OPEN, 200, 200),
    "GET /": (ALL, 200, 200),
    "GET /jobs/<job_id>": (ALL, 200, 404),
    "GET /jobs/<job_id>/members/<int:index>": (ALL, 200, 404),
    "GET /jobs/<job_id>/comparison": (ALL, 200, 404),
    "POST /jobs/<job_id>/cancel": (SUBMITTERS, 409, 404),
    "POST /jobs/<job_id>/reviews": (REVIEWERS, 303, 404),
    "GET /checks/new": (SUBMITTERS, 200, 404),  # filled from a job
    "POST /checks/new": (SUBMITTERS, 422, 422),  # the forms are sent empty
    "GET /sizings/new": (SUBMITTERS, 200, 404),
    "POST /sizings/new": (SUBMITTERS, 422, 422),
    "GET /checks/file": (SUBMITTERS, 200, 200),
    "POST /checks/file": (SUBMITTERS, 422, 422),
    "GET /analyses/new": (SUBMITTERS, 200, 404),  # filled from a record
    "POST /analyses/new": (SUBMITTERS, 422, 422),
    "GET /assessments/new": (SUBMITTERS, 200, 200),
    "POST /assessments/new": (SUBMITTERS, 422, 422),
    "GET /records": (ALL, 200, 200),
    "POST /records": (SUBMITTERS, 422, 422),
    "GET /records/<record_id>": (ALL, 200, 404),
    "GET /members": (ALL, 200, 200),
    "GET /rules": (ALL, 200, 200),
    "GET /rules/<rule_id>": (ALL, 200, 200),
    "GET /audit": (ALL, 200, 200),
    "GET /audit/verify": (AUDITORS, 200, 200),
}
FILTERED = ("/v1/jobs", "/v1/records", "/v1/audit/events", "/v1/members", "/v1/audit/verify", "/", "/audit")
FILTERED += ("/v1/members/export", "/members")


class Firm:
    """Two projects, each with a record and finished jobs, and keys of the first."""

    def __init__(self, stack):
        self.store = store = Store(stack)
        self.app = create_app(store.service)
        self.client = self.app.test_client(use_cookies=False)
        self.records = {
            name: upload(store.service, LOCAL, RECORD, name, **READING).summary["id"] for name in (OWN, OTHER)
        }
        self.checks = {name: store.run(store.submit(name, key="shared")) for name in (OWN, OTHER)}
        model = {"model": Upload("bay.stb", st_bridge("B1"))}
        self.models = {
            name: submit(store.service, LOCAL, CHECK, {"project": name}, None, model) for name in (OWN, OTHER)
        }
        shaken = submit(store.service, LOCAL, JOB_TYPES["analysis"], analysis(self.records[OWN], project=OWN))
        self.analysis = store.run(shaken)
        self.callers = {role: bearer(new_key(stack, role, OWN)) for role in ALL}
        self.callers |= {"no key": {}, "bad key": bearer("kentei_x"), "revoked": bearer(new_key(stack, name="gone"))}
        self.sessions = {who: self._session(headers) for who, headers in self.callers.items()}
        keys.revoke(stack.database, "gone")
        self.secrets = [OTHER, self.checks[OTHER].id, self.checks[OTHER].receipt_hash, self.records[OTHER]]

    def _session(self, headers):
        """The cookie and token of one who has tried to sign in."""
        client, secret = self.app.test_client(), headers.get("Authorization", "").removeprefix("Bearer ")
        client.post("/sign-in", data={"key": secret, "csrf_token": token(client)})
        kept, cookie = token(client), client.get_cookie(self.app.config["SESSION_COOKIE_NAME"])
        return {"Cookie": f"{cookie.key}={cookie.value}"}, kept

    def is_page(self, rule):
        endpoint = next(each.endpoint for each in self.app.url_map.iter_rules() if each.rule == rule)
        return isinstance(self.app.blueprints[endpoint.partition(".")[0]], Pages)

    def call(self, method, rule, who, project, by_cookie=False, csrf_token=None):
        job = self.analysis if rule.endswith("histories") and project == OWN else self.checks[project]
        job = self.models[project] if "/files/" in rule else job
        values = {
            "job_id": job.id,
            "role": "model",
            "record_id": self.records[project],
            "rule_id": "timber_brb.bolt_shear",
        }
        values |= {"kind": "timber_brb", "code": "en", "name": "pages.css", "index": "0"}
        path = re.sub(r"<(?:\w+:)?(\w+)>", lambda found: values.get(found[1], "swagger-ui.css"), rule)
        options = {"query_string": {"project": project}} if rule in FILTERED else {}
        page, (cookie, own_token) = self.is_page(rule), self.sessions[who]
        if page and method == "POST":
            options = {"data": {"csrf_token": own_token if csrf_token is None else csrf_token, "decision": "reject"}}
            options["data"]["kind"] = "timber_brb"
        elif rule.endswith("/comparison"):
            options = {"query_string": {"with": self.checks[OWN].id}}
        elif rule.endswith("/new"):
            source = {"record": self.records[project]} if "analyses" in rule else {"job": job.id, "member": 0}
            options = {"query_string": source}
        elif (method, rule) == ("POST", "/v1/records"):
            options = {"query_string": {"project": project, **READING}, "data": RECORD}
        elif method == "POST" and rule.endswith("reviews"):
            options = {"json": {"decision": "reject"}}
        elif method == "POST" and "<" not in rule:
            options = {"json": {"project": project, "members": [kinds()["timber_brb"].example]}}
        headers = cookie if page or by_cookie else self.callers[who]
        return self.client.open(path, method=method, headers=headers, buffered=True, **options)

    def as_admin(self, method, path, headers=None, **options):
        return self.client.open(path, method=method, headers=self.callers["admin"] | (headers or {}), **options)


@pytest.fixture(scope="module")
def firm(backend, tmp_path_factory):
    with Stack(backend, tmp_path_factory.mktemp("firm")) as stack:
        if backend == "postgresql":
            stack.start_redis()  # /readyz asks it
        yield Firm(stack)


@pytest.mark.slow
def test_every_route_for_every_caller_and_project(firm):
    wrong = []
    for rule in firm.app.url_map.iter_rules():
        for method in rule.methods - {"OPTIONS"}:
            row = f"{method.replace('HEAD', 'GET')} {rule.rule}"
            assert row in EXPECTED, f"say in EXPECTED who may call {row}"
            roles, *statuses = EXPECTED[row]
            unknown = 303 if firm.is_page(rule.rule) and method != "POST" else 401
            for who in firm.callers:
                for project, allowed in zip((OWN, OTHER), statuses, strict=True):
                    expected = allowed if roles is OPEN or who in roles else 403 if who in ALL else unknown
                    response = firm.call(method, rule.rule, who, project)
                    shown = re.sub(rb'\?next=[^"]*', b"", response.data)  # a link back to the address that was asked
                    leaked = [text for text in firm.secrets if text.encode() in shown]
                    if response.status_code != expected or leaked:
                        wrong.append((method, rule.rule, who, project, response.status_code, leaked))
        if all(EXPECTED.get(f"{method} {rule.rule}", (ALL,))[0] is not OPEN for method in rule.methods):
            assert firm.call("OPTIONS", rule.rule, "no key", OWN).status_code == 401
    assert wrong == []


def test_a_cookie_alone_changes_nothing(firm):
    posts = {rule.rule for rule in firm.app.url_map.iter_rules() if "POST" in rule.methods}
    for rule in posts:
        if firm.is_page(rule):
            for forged in ("", "偽", firm.sessions["auditor"][1]):
                assert firm.call("POST", rule, "admin", OWN, csrf_token=forged).status_code == 403, rule
        else:
            assert firm.call("POST", rule, "admin", OWN, by_cookie=True).status_code == 401, rule


def test_a_view_without_a_mark_is_refused(firm):
    app = create_app(firm.store.service)
    app.add_url_rule("/forgotten", view_func=lambda: "shown")
    assert app.test_client().get("/forgotten", headers=firm.callers["admin"]).status_code == 403


def test_the_key_is_asked_for_before_the_body_is_read(firm):
    response = firm.client.post("/v1/checks", data="{", content_type="application/json")
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")


@pytest.mark.parametrize("path", FILTERED[:4])
def test_lists_hold_the_keys_project_only(firm, path):
    assert {item["project"] for item in firm.as_admin("GET", path).json["items"]} == {OWN}
    assert firm.as_admin("GET", f"{path}?project={OTHER}").json["items"] == []
    cursor = firm.checks[OTHER].id if path == "/v1/jobs" else firm.records[OTHER]
    foreign, unknown = (firm.as_admin("GET", f"{path}?cursor={each}") for each in (cursor, "nothing"))
    assert (foreign.status_code, foreign.json) == (422, unknown.json)


def test_verification_counts_the_keys_project_only(firm):
    [(count,)] = firm.store.sql("SELECT count(*) FROM events WHERE project = :name", name=OWN)
    assert firm.as_admin("GET", "/v1/audit/verify").json == {"valid": True, "events": count}
    assert firm.as_admin("GET", f"/v1/audit/verify?project={OTHER}").json == {"valid": True, "events": 0}


def test_a_job_goes_to_the_keys_project_under_the_keys_name(firm):
    firm.store.submit(OTHER, key="theirs")
    body = {"members": [kinds()["timber_brb"].example]}
    job = firm.as_admin("POST", "/v1/checks", {"Idempotency-Key": "theirs"}, json=body).json
    assert (job["project"], job["submitted_by"]) == (OWN, "admin")
    assert firm.as_admin("POST", "/v1/records", query_string=READING, data=RECORD).json["project"] == OWN


@pytest.mark.parametrize("root", ["/v1", ""])
def test_a_job_cannot_be_compared_with_another_projects(firm, root):
    path, headers = f"{root}/jobs/{firm.checks[OWN].id}/comparison", firm.sessions["admin"][0]
    foreign, unknown = (firm.as_admin("GET", f"{path}?with={id}", headers) for id in (firm.checks[OTHER].id, "nothing"))
    assert (foreign.status_code, foreign.json) == (404, unknown.json)
    assert OTHER not in foreign.text


def test_a_motion_cannot_name_another_projects_record(firm):
    foreign, unknown = (
        firm.as_admin("POST", "/v1/analyses", json=analysis(each)) for each in (firm.records[OTHER], "0" * 64)
    )
    assert (foreign.status_code, foreign.json) == (422, unknown.json)
