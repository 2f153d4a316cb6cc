"""What all routes share."""

from collections.abc import Callable
from typing import Any, ClassVar, NoReturn, TypeVar

import flask
import flask_smorest
import marshmallow as ma
import orjson
from webargs.flaskparser import FlaskParser

from api_spec.base import faults_of
from rules.engine.faults import InvalidInput
from rules.engine.messages import Message
from services.use_cases.context import Caller, Permission, Service

FILE = {"type": "string", "format": "binary"}
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
REPEATED = Message("given_more_than_once", "is given more than once")
View = TypeVar("View", bound=Callable[..., Any])


class _QueryParser(FlaskParser):
    DEFAULT_UNKNOWN_BY_LOCATION: ClassVar[dict[str, Any]] = {"query": ma.RAISE}  # type: ignore[misc]

    def load_querystring(self, req: flask.Request, schema: ma.Schema) -> Any:
        # Otherwise the first would count, and the others be dropped in silence.
        if repeated := [name for name, values in req.args.lists() if len(values) > 1]:
            raise InvalidInput(faults_of(dict.fromkeys(repeated, REPEATED)))
        return super().load_querystring(req, schema)

    def handle_error(self, error: ma.ValidationError, *args: Any, **kwargs: Any) -> NoReturn:
        raise InvalidInput(faults_of(error.messages_dict["query"]))


class Routes(flask_smorest.Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = _QueryParser()


class Pages(flask.Blueprint):
    """These routes are for people. `services.server.pages.shell.blueprint` makes them."""


def is_page() -> bool:
    return isinstance(flask.current_app.blueprints.get(flask.request.blueprint or ""), Pages)


def needs(permission: Permission | None) -> Callable[[View], View]:
    """Marks a view for the guard. None opens it to callers without a key."""

    def mark(view: View) -> View:
        view.__dict__["permission"] = permission
        return view

    return mark


def service() -> Service:
    current: Service = flask.current_app.extensions["kentei"]
    return current


def caller() -> Caller:
    """Returns the caller whom the guard found. A view that needs no key has none."""
    current: Caller = flask.g.caller
    return current


def json_response(body: Any, status: int = 200, mimetype: str = "application/json") -> flask.Response:
    """Bytes are sent as they are, so that what is served has the hash of what is stored."""
    return flask.Response(
        body if isinstance(body, bytes) else orjson.dumps(body, option=orjson.OPT_SERIALIZE_NUMPY),
        status,
        mimetype=mimetype,
    )
