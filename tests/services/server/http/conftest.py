"""Clients that hold every response to the OpenAPI document."""

import re
import uuid
from urllib.parse import urlsplit

import orjson
import pytest
from jsonschema import Draft202012Validator

from services.server.app import openapi_document
from tests.support.stack import Http, Stack

DOCUMENT = openapi_document()


def conform(response, **_):
    status, path, method = response.status_code, urlsplit(response.url).path, response.request.method.lower()
    assert status != 500, response.text
    answers = next(
        (
            item[method]["responses"]
            for template, item in DOCUMENT["paths"].items()
            if method in item and re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", template), path)
        ),
        {},
    )
    answer = DOCUMENT["components"]["responses"]["Problem"] if status >= 400 else answers[str(status)]
    media_type = response.headers["Content-Type"].removesuffix("; charset=utf-8")
    schema = answer["content"][media_type]["schema"]
    # orjson refuses NaN and Infinity.
    body = orjson.loads(response.content) if media_type.endswith("json") else response.text
    Draft202012Validator(schema | {"components": DOCUMENT["components"]}).validate(body)


@pytest.fixture(scope="session")
def client_of():
    def client(stack):
        http = Http(stack.url)
        http.hooks["response"].append(conform)
        return http

    return client


@pytest.fixture
def http(running, client_of):
    with client_of(running) as client:
        yield client


@pytest.fixture(scope="session")
def idle_stack(tmp_path_factory):
    limits = {"max_request_mb": 1, "max_json_values": 5000, "max_members": 5, "max_waiting_jobs": 3}
    with Stack("sqlite", tmp_path_factory.mktemp("idle"), **limits) as stack:
        stack.start_server("--no-worker")
        yield stack


@pytest.fixture
def idle(idle_stack, client_of):
    """A client of a server with small limits and no worker, so that its jobs stay queued."""
    with client_of(idle_stack) as client:
        yield client


@pytest.fixture
def project():
    return f"検定 {uuid.uuid4()}"
