"""The routes that tell whether the service is up."""

import flask

from api_spec.operations import Health
from services.errors import Unavailable
from services.http.common import Routes, json_response, service
from services.store.schema import is_current

routes = Routes("operations", __name__, description="For monitors and load balancers")


@routes.route("/healthz")
@routes.response(200, Health)
def health() -> flask.Response:
    """Tell that the process is alive"""
    return json_response({"status": "ok"})


@routes.route("/readyz")
@routes.response(200, Health)
def readiness() -> flask.Response:
    """Tell whether jobs can be accepted"""
    if not is_current(service().database):
        raise Unavailable("The database is not at this version's schema.")
    return json_response({"status": "ok"})
