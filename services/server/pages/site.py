"""Adds the pages to the application."""

import flask
from werkzeug.exceptions import NotFound
from werkzeug.wrappers import Response

from services.server.http.common import is_page
from services.server.http.problems import respond_with_problem
from services.server.pages import audit, comparisons, jobs, register, rules, sessions, shell, static_files
from services.server.pages.forms import analyses, assessments, checks, records, sizings

PAGES = [
    sessions.pages,
    static_files.pages,
    jobs.pages,
    comparisons.pages,
    register.pages,
    rules.pages,
    audit.pages,
    checks.pages,
    analyses.pages,
    assessments.pages,
    sizings.pages,
    records.pages,
]


def register_pages(app: flask.Flask) -> None:
    for pages in PAGES:
        app.register_blueprint(pages)
    app.register_error_handler(NotFound, _not_found)


def _not_found(error: NotFound) -> Response:
    """A mistyped address belongs to no blueprint."""
    accepted = flask.request.accept_mimetypes
    in_browser = accepted["text/html"] > accepted["application/json"] and not flask.request.path.startswith("/v1/")
    return shell.error_page(error) if in_browser or is_page() else respond_with_problem(error)
