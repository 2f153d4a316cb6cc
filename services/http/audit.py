"""The routes of the audit trail."""

from typing import Any

import flask

from api_spec import audit as spec
from services.audit import events, verify
from services.http.common import Routes, caller, json_response, service

routes = Routes("audit", __name__, url_prefix="/v1/audit", description="The trail of every change")


@routes.route("/events")
@routes.arguments(spec.EventQuery, location="query")
@routes.response(200, spec.EventPage)
def list_events(query: dict[str, Any]) -> flask.Response:
    """List events, oldest first"""
    return json_response(events.list_events(service(), caller(), **query))


@routes.route("/verify")
@routes.arguments(spec.VerifyQuery, location="query")
@routes.response(200, spec.Verification)
def verify_trail(query: dict[str, str]) -> flask.Response:
    """Verify the chain, and the jobs, inputs and results that it vouches for"""
    return json_response(verify.verify(service().database, query.get("project")).as_json())
