"""The routes of the register."""

from typing import Any

import flask

from api_spec import register as spec
from api_spec.formats import EXPORTS
from services.outputs.exports.register import write_register
from services.server.http.common import FILE, Routes, caller, json_response, needs, service
from services.use_cases.context import Permission
from services.use_cases.jobs.register import every_member, list_members

routes = Routes("register", __name__, url_prefix="/v1/members", description="The latest verdict of each member mark")


@routes.route("")
@needs(Permission.READ)
@routes.arguments(spec.RegisterQuery, location="query")
@routes.response(200, spec.RegisterPage)
def get_register(query: dict[str, Any]) -> flask.Response:
    """List each mark's latest verdict in the project, or its history"""
    return json_response(list_members(service(), caller(), **query))


@routes.route("/export")
@needs(Permission.READ)
@routes.arguments(spec.RegisterExportQuery, location="query")
@routes.doc(responses={200: {"description": "OK", "content": {EXPORTS[t]: {"schema": FILE} for t in spec.EXPORTS}}})
def export_register(query: dict[str, Any]) -> flask.Response:
    """Get the whole register as a spreadsheet"""
    format = query.pop("format")
    file = write_register(every_member(service(), caller(), **query), format)
    return flask.send_file(file, EXPORTS[format], as_attachment=True, download_name=f"members.{format}")
