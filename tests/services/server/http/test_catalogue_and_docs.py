import re

import sqlalchemy as sa

from rules.registry import all_rules, kinds
from services.server.app import openapi_document


def test_each_kind_has_an_example_that_passes(http, project):
    items = http.get("/v1/kinds").json()["items"]
    assert [item["kind"] for item in items] == list(kinds())
    body = {"project": project, "members": [item["example"] for item in items]}
    assert http.post("/v1/checks", json=body, headers={"Prefer": "wait=60"}).json()["verdict"] == "pass"


def test_rules_are_listed_and_served_one_by_one(idle):
    rules = idle.get("/v1/rules").json()["items"]
    assert [rule["id"] for rule in rules] == list(all_rules())
    assert [idle.get(f"/v1/rules/{rule['id']}").json() for rule in rules] == rules
    assert len(idle.get("/v1/rules?kind=timber_brb").json()["items"]) == 15


def test_a_misspelt_rule_gets_a_suggestion(idle):
    response = idle.get("/v1/rules/timber_brb.bolt_sheer")
    assert response.status_code == 404
    assert "did you mean timber_brb.bolt_shear?" in response.json()["detail"]


def test_a_running_service_is_healthy_and_ready(http):
    assert http.get("/healthz").json() == http.get("/readyz").json() == {"status": "ok"}


def test_a_service_on_another_schema_is_healthy_but_not_ready(new_stack, client_of):
    stack = new_stack()
    stack.start_server("--no-worker")
    with stack.database.write() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = 'other'"))
    with client_of(stack) as http:
        assert (http.get("/healthz").status_code, http.get("/readyz").status_code) == (200, 503)


def test_the_document_served_is_the_one_generated(idle_stack):
    assert idle_stack.http.get("/openapi.json").json() == openapi_document()


def test_the_docs_page_fetches_nothing_remote(idle_stack):
    page = idle_stack.http.get("/docs")
    assert "//" not in page.text
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    addresses = re.findall(r'"(/[^"]+)"', page.text)
    assert "/openapi.json" in addresses
    assert {idle_stack.http.get(address).status_code for address in addresses} == {200}
