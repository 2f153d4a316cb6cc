import json
from importlib.resources import files

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import OpenAPIV31SpecValidator

from api_spec.jobs import JOB_TYPES
from rules.registry import kinds
from services.job_types import registry

DOCUMENT = json.loads(files("api_spec").joinpath("openapi.json").read_bytes())
MEMBER = Draft202012Validator({"$ref": "#/components/schemas/Member", "components": DOCUMENT["components"]})


def test_the_document_is_valid_openapi_3_1():
    OpenAPIV31SpecValidator(DOCUMENT).validate()


def test_the_types_on_the_wire_are_those_of_the_service():
    assert set(JOB_TYPES) == set(registry.JOB_TYPES)


@pytest.mark.parametrize("kind", kinds())
def test_the_member_schema_takes_each_example(kind):
    MEMBER.validate(kinds()[kind].example)


@pytest.mark.parametrize(
    "change", [{"length_mm": 0}, {"length_mm": "1"}, {"lenght_mm": 1}, {"kind": "timber"}, {"core": {}}, {"mark": ""}]
)
def test_the_member_schema_refuses_what_the_service_refuses(change):
    assert not MEMBER.is_valid(kinds()["timber_brb"].example | change)
