"""Gives each request an id and a line in the log."""

import logging
import re
import time
import uuid

import flask

from services.foundations.logs import request_id

log = logging.getLogger(__name__)
HEADER = "X-Request-ID"
_SANE_ID = re.compile(r"[\w.:=-]{1,128}", re.ASCII)
_JOB_ID = re.compile(r"/v1/jobs/([0-9a-f-]{36})(?:/|$)")
_PROBES = ("/healthz", "/readyz")


def log_requests(app: flask.Flask) -> None:
    flask.request_started.connect(_begin, app)  # a signal comes before any hook that may refuse the request
    app.after_request(_end)
    app.teardown_request(_forget)


def _begin(_: flask.Flask) -> None:
    headers = flask.request.headers
    offered = headers.get(HEADER, "")
    sane = _SANE_ID.fullmatch(offered) and offered not in headers.get("Authorization", "").split()
    request_id.set(offered if sane else uuid.uuid4().hex)
    flask.g.began = time.perf_counter()


def _forget(_: BaseException | None) -> None:
    request_id.set(None)


def _end(response: flask.Response) -> flask.Response:
    request = flask.request
    response.headers[HEADER] = request_id.get() or ""
    job = _JOB_ID.match(response.location or request.path)
    fields = {
        "method": request.method,
        "route": request.url_rule and request.url_rule.rule,  # the pattern: an address may hold anything
        "status": response.status_code,
        "duration_ms": round((time.perf_counter() - flask.g.began) * 1000, 1),
        "job": job and job[1],
    }
    routine = request.path in _PROBES and response.status_code == 200
    log.log(logging.DEBUG if routine else logging.INFO, "request", extra=fields)
    return response
