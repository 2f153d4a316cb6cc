"""How large the body of a request may be. It is judged by the head, so that a larger one is refused unread."""

from typing import NamedTuple

import flask

from api_spec.assessments import MOST_FILES
from rules.engine.messages import Message
from services.files.strict_json import request_too_large
from services.files.uploads import REQUEST, ROLES, model_too_large
from services.foundations.settings import MB, Settings
from services.server.http.common import service
from services.server.http.uploads import MAY_HOLD_MODEL, MULTIPART

_TAKE_MODELS = ("/v1/checks", "/checks/file")
_TAKE_RESULTS = ("/v1/assessments", "/assessments/new")
_MOST_PARTS = MOST_FILES + len((REQUEST, *ROLES))


class BodyLimit(NamedTuple):
    size: int
    refusal: Message


def body_limit(path: str, content_type: str, settings: Settings) -> BodyLimit:
    """A body with files has room for a request or a schedule too. Each part is then held to its own limit."""
    media_type, request_mb = content_type.partition(";")[0].strip().lower(), settings.max_request_mb
    if path.endswith(_TAKE_MODELS) and media_type in MAY_HOLD_MODEL:
        return BodyLimit((settings.max_model_mb + request_mb) * MB, model_too_large(settings).message)
    if path.endswith(_TAKE_RESULTS) and media_type == MULTIPART:
        files = "max_import_mb" if settings.max_import_mb >= settings.max_model_mb else "max_model_mb"
        refusal = Message(
            "upload.parts_too_large",
            "The upload has more than {parts:,} files, or it is too large. The limits in MB are {files} for all files "
            "together and {request} for the request. You can put results files in a zip archive.",
            parts=MOST_FILES,
            files=settings.describe(files),
            request=settings.describe("max_request_mb"),
        )
        return BodyLimit((getattr(settings, files) + request_mb) * MB, refusal)
    return BodyLimit(request_mb * MB, request_too_large(settings).message)


def allow_files() -> None:
    request, settings = flask.request, service().settings
    request.max_content_length = body_limit(request.path, request.mimetype, settings).size
    if request.path.endswith(_TAKE_RESULTS):
        request.max_form_parts, request.max_form_memory_size = _MOST_PARTS, settings.max_request_mb * MB
