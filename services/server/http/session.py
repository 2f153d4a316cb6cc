"""A browser's session: a signed cookie that names a key by its id, and holds the token against forged forms."""

import secrets
import time

import flask
from flask.sessions import SecureCookieSessionInterface

from rules.engine.messages import Message
from services.foundations.errors import Forbidden
from services.use_cases.audit.signing import Signer

LIFETIME_S = 12 * 3600
TOKEN_FIELD = "csrf_token"


class _Cookie(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: flask.Flask) -> bool:
        return is_https()


def keep_sessions(app: flask.Flask, signer: Signer) -> None:
    # Ed25519 is deterministic, so all processes get this one secret. No route signs for this purpose.
    app.secret_key = signer.sign("kentei-session-1", {})["signature"]
    app.session_interface = _Cookie()
    # Cookies ignore the port, so two services on one host need two names.
    app.config.update(SESSION_COOKIE_NAME=f"kentei_{signer.public.id[:8]}", SESSION_COOKIE_SAMESITE="Lax")


def is_https() -> bool:
    """Behind a proxy, only the browser's own headers may show it."""
    headers = flask.request.headers
    own = f"https://{flask.request.host}/"
    told = headers.get("Origin", "").startswith("https://") or headers.get("Referer", "").startswith(own)
    return flask.request.is_secure or told or flask.session.get("https", False)


def begin(key_id: str) -> None:
    https = is_https()
    flask.session.clear()
    flask.session.update(key=key_id, until=int(time.time()) + LIFETIME_S, https=https)


def end() -> None:
    flask.session.clear()


def key_id() -> str | None:
    return flask.session.get("key") if time.time() < flask.session.get("until", 0) else None


def token() -> str:
    current: str = flask.session.setdefault("token", secrets.token_urlsafe(32))
    return current


def require_token() -> None:
    sent, kept = flask.request.form.get(TOKEN_FIELD, ""), flask.session.get("token", "")
    if not kept or not secrets.compare_digest(sent.encode(errors="replace"), kept.encode()):
        raise Forbidden(
            Message(
                "form_expired",
                "The form has expired or came from another site. Open the page again, with cookies allowed.",
            )
        )
