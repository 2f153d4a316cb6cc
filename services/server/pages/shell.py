"""What all pages share: their blueprint, language, headers and error page."""

from typing import Any
from urllib.parse import quote, urlencode

import flask
import marshmallow as ma
from markupsafe import Markup
from werkzeug.wrappers import Response

from api_spec.base import load
from api_spec.formats import LANGUAGES
from services.foundations.errors import Unauthenticated
from services.outputs.templates import environment
from services.server.http import session
from services.server.http.common import SAFE_METHODS, Pages
from services.server.http.problems import respond_with_problem
from services.use_cases.context import ROLES, Permission

LANGUAGE_COOKIE = "kentei_language"
HEADERS = {
    # Plots are inline SVG with style attributes.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "style-src-attr 'unsafe-inline'; img-src 'self' data:; font-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def blueprint(name: str) -> Pages:
    """A blueprint's views take the session's cookie, refuse a POST without `csrf_field()`, and show errors as pages."""
    pages = Pages(f"{name}_pages", __name__)
    pages.before_request(_refuse_forged_forms)
    pages.after_request(_with_headers)
    pages.register_error_handler(Exception, error_page)
    return pages


def language() -> str:
    request = flask.request
    accepted = (tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality)
    wishes = (request.args.get("lang", ""), request.cookies.get(LANGUAGE_COOKIE, ""), *accepted)
    return next((wish for wish in wishes if wish in LANGUAGES), LANGUAGES[0])


def may(permission: str) -> bool:
    """Say whether to offer what needs the permission of this name. The guard decides."""
    return "caller" in flask.g and Permission[permission] in ROLES.get(flask.g.caller.role, ())


def render(template: str, /, **values: Any) -> str:
    """`template` is a name such as `pages/jobs.html`."""
    shared = {
        "root": flask.request.script_root,
        "path": flask.request.path,
        "here": here(),
        "user": flask.g.get("caller"),
        "address": address,
        "may": may,
        "url_for": flask.url_for,
        "csrf_field": _csrf_field,
    }
    return environment(language()).get_template(template).render(shared | values)


def query(schema: ma.Schema) -> dict[str, Any]:
    """Read the address's arguments as the API would take them. A form sends its empty fields too."""
    given = {name: value for name, value in flask.request.args.items() if value and name != "lang"}
    loaded: dict[str, Any] = load(schema, given)
    return loaded


def here() -> str:
    """Say where to come back to. The answer to a form has no address of its own, so there it is the form's page."""
    request = flask.request
    if request.method in SAFE_METHODS:
        return address(lang=None)
    return "/" + (request.referrer or "").partition("://")[2].partition("/")[2]


def address(path: str | None = None, **changes: str | None) -> str:
    """Give this page's address, with some arguments changed or dropped."""
    request = flask.request
    arguments = urlencode({name: value for name, value in (request.args.to_dict() | changes).items() if value})
    return (path or quote(request.script_root + request.path)) + (f"?{arguments}" if arguments else "")


def see(endpoint: str, **values: Any) -> Response:
    return flask.redirect(flask.url_for(endpoint, **values), 303)


def error_page(error: Exception) -> Response:
    if isinstance(error, Unauthenticated) and flask.request.method in ("GET", "HEAD"):
        return see("session_pages.sign_in_form", next=here())
    response = respond_with_problem(error)
    response.set_data(render("pages/error.html", problem=response.json))
    response.content_type = "text/html; charset=utf-8"
    return _with_headers(response)


def _csrf_field() -> Markup:
    return Markup('<input type="hidden" name="{}" value="{}">').format(session.TOKEN_FIELD, session.token())


def _refuse_forged_forms() -> None:
    if flask.request.method not in SAFE_METHODS:
        session.require_token()


def _with_headers(response: flask.Response) -> flask.Response:
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)
    return response
