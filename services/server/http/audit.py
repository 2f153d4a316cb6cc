"""The routes of the audit trail."""

from typing import Any

import flask

from api_spec import audit as spec
from services.server.http.common import Routes, caller, json_response, needs, service
from services.use_cases.audit import events, verify
from services.use_cases.context import Permission

routes = Routes("audit", __name__, url_prefix="/v1/audit", description="The audit trail, which records every change")


@routes.route("/events")
@needs(Permission.READ)
@routes.arguments(spec.EventQuery, location="query")
@routes.response(200, spec.EventPage)
def list_events(query: dict[str, Any]) -> flask.Response:
    """List events, oldest first"""
    return json_response(events.list_events(service(), caller(), **query))


@routes.route("/verify")
@needs(Permission.AUDIT)
@routes.arguments(spec.VerifyQuery, location="query")
@routes.response(200, spec.Verification)
def verify_trail(query: dict[str, Any]) -> flask.Response:
    """Check that no stored event, job, input or result has been changed"""
    project = query.get("project", caller().project)
    receipt = verify.Receipt(project, int(query["sequence"]), query["hash"]) if "hash" in query else None
    if project is not None and not caller().sees(project):
        broken = receipt.not_held(receipt.CUT) if receipt else None
        return json_response(verify.Verification(0, broken).as_json())  # as for a project that does not exist
    return json_response(verify.verify(service().database, project, receipt).as_json())
