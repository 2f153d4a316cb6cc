"""The OpenAPI document, and the page that shows it with no network."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import flask
import flask_smorest
import flask_swagger_ui

from api_spec.base import AnyOf, Checked
from api_spec.members import member_schemas
from api_spec.operations import Problem
from api_spec.typed import schema_of
from rules.engine.json_types import Json
from rules.registry import CAVEAT
from services.job_types.versions import engine_version
from services.server.http.common import FILE, Routes, json_response, needs
from services.server.http.problems import MEDIA_TYPE

pages = flask.Blueprint("docs", __name__, template_folder="templates")


@pages.get("/docs/assets/<path:filename>")
@needs(None)
def static(filename: str) -> flask.Response:
    return flask.send_from_directory(Path(flask_swagger_ui.__file__).parent / "dist", filename)


@pages.get("/openapi.json")
@needs(None)
def openapi_json() -> flask.Response:
    return json_response(flask.current_app.extensions["openapi"])


@pages.get("/docs")
@needs(None)
def docs() -> tuple[str, dict[str, str]]:
    own_files_only = "default-src 'self' 'unsafe-inline' data:"
    return flask.render_template("docs.html"), {"Content-Security-Policy": own_files_only}


def register_documented(app: flask.Flask, blueprints: Iterable[Routes]) -> Json:
    """Add the routes to the app, and return their OpenAPI document."""
    info = {"description": f"Verifies seismic members, and keeps an audit trail. {CAVEAT}"}
    api = flask_smorest.Api(
        app, spec_kwargs={"title": "kentei", "version": engine_version(), "openapi_version": "3.1.0", "info": info}
    )
    api.ma_plugin.converter.add_attribute_function(_own_json_schema)
    for name, schema in member_schemas().items():
        api.spec.components.schema(name, schema)
    content = {MEDIA_TYPE: {"schema": schema_of(Problem)}}
    api.spec.components.response("Problem", {"description": "The reason why the request failed", "content": content})
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for blueprint in blueprints:
        api.register_blueprint(blueprint)
    document: Json = api.spec.to_dict()

    # flask-smorest describes errors in a shape of its own.
    components = document["components"]
    components["responses"] = {"Problem": components["responses"]["Problem"]}
    for unused in ("Error", "PaginationMetadata"):
        components["schemas"].pop(unused, None)
    for path in document["paths"].values():
        for operation in (item for item in path.values() if isinstance(item, dict)):
            successes = {code: answer for code, answer in operation["responses"].items() if code.startswith("2")}
            problems = {code: {"$ref": "#/components/responses/Problem"} for code in ("4XX", "503")}
            operation["responses"] = successes | problems
            for answer in successes.values():
                _offer_bytes_first(answer)
    _move_object_defaults(components["schemas"])
    document["security"] = [{"key": []}, {}]  # a store that has never had a key needs none
    for rule in app.url_map.iter_rules():
        path = document["paths"].get(re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule), {})
        for method in path.keys() & {method.lower() for method in rule.methods or ()}:
            path[method].setdefault("operationId", rule.endpoint.rpartition(".")[2])  # the name of its view
        if getattr(app.view_functions[rule.endpoint], "permission", True) is None:
            document["paths"].get(rule.rule, {}).get("get", {})["security"] = []
    return document


def _offer_bytes_first(answer: Json) -> None:
    """A generated client reads an answer by its first media type, and would take a workbook for text."""
    content = answer.get("content", {})
    if content and all(each.get("schema") == FILE for each in content.values()):
        answer["content"] = {"application/octet-stream": {"schema": FILE}} | content


def _move_object_defaults(schemas: Json) -> None:
    """Some generators drop a schema that has an object as a default. The server applies it all the same."""
    for field in (field for schema in schemas.values() for field in schema.get("properties", {}).values()):
        if isinstance(field.get("default"), dict):
            field["x-default"] = default = field.pop("default")
            field["description"] = ". ".join(
                filter(None, [field.get("description"), f"By default `{json.dumps(default)}`"])
            )


def _own_json_schema(converter: Any, field: object, **_: Any) -> Json:
    if isinstance(field, AnyOf):
        names = [{"type": "string", "enum": list(field.names)}] if field.names else []
        return {"anyOf": [*names, *map(converter.resolve_nested_schema, field.shapes)]}
    return dict(field.json_schema) if isinstance(field, Checked) else {}
