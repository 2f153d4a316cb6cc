"""Seeded requests, valid and not, to every operation: no 5xx, and no answer outside the OpenAPI document.

KENTEI_TEST_EXAMPLES sets how many of each sort go to an operation.
"""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from rules.registry import kinds
from services.server.app import openapi_document
from tests.support.analyses import READING, RECORD, analysis, upload
from tests.support.keys import bearer, new_key
from tests.support.stack import Stack
from tests.support.uploads import brace, schedule, st_bridge

EXAMPLES = int(os.environ.get("KENTEI_TEST_EXAMPLES", "8"))
SCHEMA = schemathesis.openapi.from_dict(openapi_document())
OPERATIONS = {each.ok().label: each.ok() for each in SCHEMA.get_all_operations()}
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A server with an admin's key, and the ids of what it holds, by the name of the path parameter."""
    with Stack("sqlite", tmp_path_factory.mktemp("fuzzed"), max_job_s=20) as stack:
        http = stack.start().http
        record = upload(http)["id"]
        # Submitted before there is a key, so that the admin may approve them.
        bodies = {"analyses": analysis(record), "checks": {"members": [kind.example for kind in kinds().values()]}}
        jobs = [stack.ended(http.post(f"/v1/{route}", json=body).json()["id"]) for route, body in bodies.items()]
        files = {"model": st_bridge("B1"), "schedule": schedule(brace("B1"))}
        jobs.append(stack.ended(http.post("/v1/checks", files=files).json()["id"]))
        assert {job["status"] for job in jobs} == {"done"}
        http.headers.update(bearer(new_key(stack)))
        rules = [rule["id"] for rule in http.get("/v1/rules").json()["items"]]
        yield (
            stack,
            {
                "job_id": [job["id"] for job in jobs],
                "record_id": [record],
                "role": ["model"],
                "rule_id": rules,
                "kind": list(kinds()),
            },
        )


@pytest.mark.parametrize("label", OPERATIONS)
def test_answers_keep_to_the_document(site, label):
    (stack, ids), operation, statuses = site, OPERATIONS[label], set()
    names = [parameter.name for parameter in operation.path_parameters]
    real_ids = st.fixed_dictionaries({name: st.sampled_from(ids[name]) for name in names if name in ids})

    def send(case):
        headers = {"Authorization": stack.http.headers["Authorization"]}
        response = case.call(base_url=stack.url, headers=headers, timeout=120, allow_redirects=False)
        statuses.add(response.status_code)
        case.validate_response(response, checks=CHECKS)

    for mode in schemathesis.GenerationMode:
        if mode.is_negative and not (operation.query or operation.body):
            continue  # any text is a valid id

        @seed(1)
        @settings(
            max_examples=EXAMPLES,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(generation_mode=mode), real_ids)
        def fuzz(case, real):
            send(case)
            if real:
                case.path_parameters.update(real)
                send(case)

        fuzz()

    # Generated bodies are seldom sound engineering, so each route that takes one also gets one that is.
    if sound := sound_request(operation.path, ids) if operation.body else None:
        send(operation.Case(**{"media_type": "application/json", "headers": {"Prefer": "wait=60"}} | sound))
        assert 201 in statuses
    assert statuses - {401, 403, 404}, "no request got as far as the route"


def sound_request(path, ids):
    brace = kinds()["timber_brb"].example
    return {
        "/v1/checks": {"body": {"members": [brace]}},
        "/v1/analyses": {"body": analysis(ids["record_id"][0])},
        "/v1/cyclic-tests": {"body": {"member": brace, "protocol": {"name": "timber_brb"}}},
        "/v1/sizings": {
            "body": {"member": brace, "vary": {"bolts.diameter_mm": [12, 16]}, "minimize": "steel_mass_kg"}
        },
        "/v1/records": {"body": RECORD, "query": READING, "media_type": "application/octet-stream"},
    }.get(path)
