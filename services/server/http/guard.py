"""Decides who is calling and whether they may, before a view runs or a body is read."""

import ipaddress
import re
from contextlib import suppress

import flask

from rules.engine.messages import Message
from services.foundations.errors import Forbidden, Unauthenticated, Unavailable
from services.server.http import session
from services.server.http.common import SAFE_METHODS, is_page, service
from services.use_cases.access import keys
from services.use_cases.context import LOCAL, Caller, Permission

_AUTHORITY = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[\w.]+))(?P<port>:[0-9]{1,5})?")


def identify() -> Caller | None:
    """Finds who is calling, if that is known. Every way of signing in belongs here."""
    scheme, _, secret = flask.request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer" and (key := keys.with_secret(service().database, secret.strip())):
        return key.caller
    # A browser sends its cookie unasked, and only pages check a form's token: so the API takes it for reading alone.
    by_cookie = not scheme and (is_page() or flask.request.method in SAFE_METHODS)
    if by_cookie and (key_id := session.key_id()) and (key := keys.with_id(service().database, key_id)):
        return key.caller
    return LOCAL if keys.is_open(service().database) else None


def guard() -> None:
    permission = _needed()
    if permission is None:
        # These routes show nothing of the store, and must answer while it is down.
        with suppress(Unavailable):
            if (refusal := _foreign()) and keys.is_open(service().database):
                raise refusal
        return
    caller = identify()
    if caller is None:
        raise Unauthenticated(
            Message("key_required", "This request needs a valid key, sent as `Authorization: Bearer KEY`.")
        )
    if caller is LOCAL and (refusal := _foreign()):
        raise refusal
    flask.g.caller = caller
    caller.require(permission)


def _needed() -> Permission | None:
    if flask.request.endpoint is None:
        return Permission.READ  # to be told that there is no such route
    marks = vars(flask.current_app.view_functions[flask.request.endpoint])
    if "permission" not in marks:
        raise Forbidden(
            Message("route_without_permission", "This route is closed, because it does not declare who may use it.")
        )
    permission: Permission | None = marks["permission"]
    return permission


def _foreign() -> Forbidden | None:
    """Says why a store without keys refuses this request. A page in a local browser can reach loopback too."""
    request = flask.request
    port = _local_port(request.headers.get("Host", "localhost"))
    origin = request.headers.get("Origin")
    if not is_loopback(request.remote_addr or ""):
        return Forbidden(
            Message(
                "loopback_only",
                "The service has no keys, so it answers only its own machine (loopback). "
                "Make the first key with `kentei keys create`.",
            )
        )
    if port is None:
        return Forbidden(
            Message(
                "foreign_host",
                "The service has no keys, so the Host header must be localhost or a loopback address. "
                "Make the first key with `kentei keys create`.",
            )
        )
    if origin is not None and _local_port(origin.partition("://")[2]) != port:
        return Forbidden(
            Message(
                "foreign_origin",
                "The service has no keys, so it refuses requests from another web site (Origin). "
                "Make the first key with `kentei keys create`.",
            )
        )
    return None


def _local_port(authority: str) -> str | None:
    """Returns the port, which may be empty, if the authority names this machine."""
    parts = _AUTHORITY.fullmatch(authority.lower())
    if parts and (parts["name"] == "localhost" or is_loopback(parts["ipv6"] or parts["name"])):
        return parts["port"] or ""
    return None


def is_loopback(text: str) -> bool:
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return False
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback
