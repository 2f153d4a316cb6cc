"""The routes for monitors."""

import flask
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from api_spec.operations import Health
from services.server.http.common import Routes, caller, json_response, needs, service
from services.server.monitoring.metrics import metrics_text
from services.server.monitoring.readiness import Readiness
from services.use_cases.context import Permission

routes = Routes("operations", __name__, description="For monitors and load balancers")


@routes.route("/healthz")
@needs(None)
@routes.response(200, Health)
def health() -> flask.Response:
    """Check that the process is running"""
    return json_response({"status": "ok"})


@routes.route("/readyz")
@needs(None)
@routes.response(200, Health)
def readiness() -> flask.Response:
    """Check that the database and the broker can be reached"""
    flask.current_app.extensions.setdefault("readiness", Readiness(service())).require()
    return json_response({"status": "ok"})


@routes.route("/metrics")
@needs(Permission.READ)
@routes.response(200, {"type": "string"}, content_type="text/plain")
def metrics() -> flask.Response:
    """Get Prometheus metrics of the caller's project"""
    return flask.Response(metrics_text(service(), caller()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
