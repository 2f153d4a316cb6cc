"""Builds the Flask application."""

import flask
from werkzeug.exceptions import HTTPException

from rules.engine.json_types import Json
from services.foundations.settings import MB
from services.server.http import (
    audit,
    catalogue,
    comparisons,
    evidence,
    jobs,
    openapi,
    operations,
    records,
    register,
    reviews,
    submissions,
)
from services.server.http.body_limits import allow_files
from services.server.http.compression import compress
from services.server.http.guard import guard
from services.server.http.problems import respond_with_problem
from services.server.http.request_log import log_requests
from services.server.http.session import keep_sessions
from services.server.pages.site import register_pages
from services.use_cases.audit.signer_events import signer_of
from services.use_cases.context import Service

ROUTES = [
    module.routes
    for module in (submissions, jobs, reviews, comparisons, register, records, catalogue, audit, evidence, operations)
]


def openapi_document() -> Json:
    """Builds what /openapi.json serves, without a database."""
    return openapi.register_documented(flask.Flask(__name__), ROUTES)


def create_app(service: Service) -> flask.Flask:
    app = flask.Flask(__name__, static_folder=None)
    app.before_request(guard)
    app.config["MAX_CONTENT_LENGTH"] = service.settings.max_request_mb * MB
    app.before_request(allow_files)
    app.url_map.merge_slashes = False
    app.extensions["kentei"] = service
    log_requests(app)
    app.after_request(compress)
    app.extensions["signer"] = signer_of(service)
    keep_sessions(app, app.extensions["signer"])
    app.extensions["openapi"] = openapi.register_documented(app, ROUTES)
    app.register_blueprint(openapi.pages)
    register_pages(app)
    for errors in (Exception, HTTPException):
        app.register_error_handler(errors, respond_with_problem)
    return app
