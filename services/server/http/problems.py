"""The one place where exceptions become responses: RFC 9457 problem documents."""

import logging
import traceback
from collections.abc import Sequence
from http import HTTPStatus

import flask
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from api_spec.operations import Problem
from rules.engine.faults import MOST_FAULTS, Fault, InvalidInput
from rules.engine.messages import Message
from services.foundations import errors
from services.foundations.wording import restored, storable
from services.server.http.body_limits import body_limit
from services.server.http.common import json_response, service
from services.use_cases.jobs.failures import INVALID_INPUT

log = logging.getLogger(__name__)
MEDIA_TYPE = "application/problem+json"
_STATUSES: dict[type[Exception], int] = {
    errors.Unreadable: 400,
    errors.Unauthenticated: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.TooLarge: 413,
    errors.CannotCompute: 422,
    errors.TooManyJobs: 429,
    errors.Misconfigured: 503,
    errors.Unavailable: 503,
}


def problem(status: int, detail: Message, faults: Sequence[Fault] = ()) -> Problem:
    document: Problem = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
        "code": detail.code,
    }
    if arguments := detail.coded().get("arguments"):
        document["arguments"] = arguments
    if faults:
        document["errors"] = [fault.described() for fault in faults[:MOST_FAULTS]]
    return storable(document)


def http_problem(status: int, description: str) -> Problem:
    """What werkzeug or waitress refuses in its own words gets the code of its status, such as `http_405`."""
    coded = description if isinstance(description, Message) else restored(description, {"code": f"http_{status}"})
    return problem(status, coded)


def problem_for(error: Exception) -> Problem:
    match error:
        case InvalidInput(faults=faults):
            count = f"{MOST_FAULTS:,} or more" if len(faults) >= MOST_FAULTS else len(faults)
            summary = f"The input has {count} fault{'' if count == 1 else 's'}: {error}"
            return problem(422, restored(summary, INVALID_INPUT.coded()), faults)
        case errors.Refusal():
            if error.__cause__:
                log.warning("%s (%s)", error, error.__cause__)
            status = _STATUSES[type(error)]
            return problem(status, error.message, [Fault("", error.message)] if status == 400 else [])
        case MemoryError():
            log.error("a request ran out of memory")
            return problem(
                503, Message("out_of_memory", "The server is short of memory. Try again later, or send less at once.")
            )
        case RequestEntityTooLarge():
            return problem(413, body_limit(flask.request.path, flask.request.mimetype, service().settings).refusal)
        case HTTPException(code=int(status)):
            return http_problem(status, error.description or "")
    log.error("a request raised an error", exc_info=error)
    return problem(500, Message("internal_error", "An internal error occurred. The server's log has the details."))


def respond_with_problem(error: Exception) -> flask.Response:
    traceback.clear_frames(error.__traceback__)  # or a refused body stays in memory until the next full collection
    document = problem_for(error)
    response = json_response(document, document["status"], MEDIA_TYPE)
    if isinstance(error, HTTPException):
        response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
    if response.status_code == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if response.status_code in (429, 503):
        response.headers["Retry-After"] = "5"
    return response
