"""Signing in and out, and the choice of language."""

import re

import flask
from werkzeug.wrappers import Response

from api_spec.formats import LANGUAGES
from services.server.http import session
from services.server.http.common import needs, service
from services.server.pages import shell
from services.use_cases.access import keys

pages = shell.blueprint("session")
_OWN_ADDRESS = re.compile(r"/(?!/)[\w/?&=%+.~:@,*-]*", re.ASCII)
_YEAR_S = 365 * 24 * 3600


def _go_on() -> Response:
    """Redirect to the page that the person came from, and never to another site."""
    wanted = flask.request.values.get("next", "")
    return flask.redirect(wanted if _OWN_ADDRESS.fullmatch(wanted) else f"{flask.request.script_root}/", 303)


def _form(refused: bool) -> str:
    return shell.render("pages/sign_in.html", next=flask.request.values.get("next", ""), refused=refused)


@pages.get("/sign-in")
@needs(None)
def sign_in_form() -> Response | str:
    return _go_on() if keys.is_open(service().database) else _form(refused=False)


@pages.post("/sign-in")
@needs(None)
def sign_in() -> Response | tuple[str, int, dict[str, str]]:
    key = keys.with_secret(service().database, flask.request.form.get("key", "").strip())
    if key is None:
        return _form(refused=True), 401, {"WWW-Authenticate": "Bearer"}
    session.begin(key.id)
    return _go_on()


@pages.post("/sign-out")
@needs(None)
def sign_out() -> Response:
    session.end()
    return shell.see(".sign_in_form")


@pages.get("/language/<code>")
@needs(None)
def choose_language(code: str) -> Response:
    if code not in LANGUAGES:
        flask.abort(404)
    response = _go_on()
    response.set_cookie(shell.LANGUAGE_COOKIE, code, _YEAR_S, secure=session.is_https(), httponly=True, samesite="Lax")
    return response
