"""Every problem document names its cause by a code."""

import pytest


@pytest.mark.parametrize(
    ("method", "path", "code"),
    [("GET", "/v1/jobs/none", "no_such_job"), ("GET", "/v1/none", "http_404"), ("DELETE", "/v1/jobs", "http_405")],
)
def test_a_refusal_has_a_code(idle, method, path, code):
    assert idle.request(method, path).json()["code"] == code


def test_a_fault_has_a_code_and_arguments(idle):
    problem = idle.get("/v1/jobs?status=lost").json()
    (fault,) = problem["errors"]
    assert (problem["code"], fault["code"], fault["arguments"]["value"]) == ("invalid_input", "not_an_option", '"lost"')
