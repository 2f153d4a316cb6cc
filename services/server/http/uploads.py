"""Schedules and models in a request: as the body itself, or as parts of a multipart body."""

from typing import Any

import flask
from werkzeug.datastructures import MultiDict

from api_spec.base import load
from api_spec.checks import UploadQuery
from api_spec.labels import with_labels
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import printable
from services.files.models import is_model
from services.files.strict_json import read_json
from services.files.uploads import MODEL, ROLES, SCHEDULE, Upload, Uploads
from services.server.http.common import FILE, REPEATED, service

MULTIPART, ANY_FILE = "multipart/form-data", "application/octet-stream"
_SCHEDULE_TYPES = (
    "text/csv",
    "text/tab-separated-values",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "application/vnd.ms-excel",  # what Windows calls CSV
)
_STEP_TYPES = ("application/x-step", "application/step", "application/p21", "model/step", "model/step+zip")
_MODEL_TYPES = (*_STEP_TYPES, "application/ifc", "application/x-ifc", "model/ifc", "application/xml", "text/xml")
_EITHER_TYPES = (ANY_FILE, "application/zip")
MEDIA_TYPES = (MULTIPART, *_SCHEDULE_TYPES, *_MODEL_TYPES, *_EITHER_TYPES)
_REPEATABLE = ("id", "label")
MAY_HOLD_MODEL = (MULTIPART, *_MODEL_TYPES, *_EITHER_TYPES)
NOT_A_FILE = Message("not_sent_as_file", "must be sent as a file")
_PARTS = {"schedule": FILE, "model": FILE, "waivers": {"type": "string", "description": "A list of waivers, in JSON"}}
BODIES = {media_type: {"schema": FILE} for media_type in MEDIA_TYPES} | {
    MULTIPART: {"schema": {"type": "object", "properties": _PARTS}}
}


def sent() -> tuple[Json, Uploads]:
    """Returns the options and the files of the request."""
    request = flask.request
    given = MultiDict[str, Any](request.args)
    if request.mimetype == MULTIPART:
        given.update(request.form)
        for part, file in request.files.items(multi=True):
            given.add(part, Upload(file.filename, file.read()))
    else:
        content = request.get_data(cache=False)
        role = MODEL if request.mimetype in _MODEL_TYPES or is_model(content) else SCHEDULE
        given.add(role, Upload(None, content))
    repeated = (name for name, values in given.lists() if len(values) > 1 and name not in _REPEATABLE)
    refuse_any(Fault(printable(name[:200]), REPEATED) for name in repeated)
    options: Json = given.to_dict() | ({"id": given.getlist("id")} if "id" in given else {})
    uploads = {role: options.pop(role) for role in ROLES if role in options}
    if not uploads:
        raise InvalidInput(
            [Fault(SCHEDULE, Message("schedule_or_model_required", "is required, unless model is given"))]
        )
    # A part without a file name has been decoded as text, and could not be kept byte for byte.
    refuse_any(Fault(role, NOT_A_FILE) for role in uploads if not isinstance(uploads[role], Upload))
    for name in options.keys() & {"waivers", "labels"}:
        content = options[name].content if isinstance(options[name], Upload) else options[name].encode()
        options[name] = read_json(content, service().settings)
    options.pop("label", None)
    options = with_labels(options, given.getlist("label"))
    if "hints" in options:
        options["hints"] = load(UploadQuery(), {"hints": options["hints"]})["hints"] == "true"
    if "name" in options:
        role = MODEL if MODEL in uploads else SCHEDULE
        uploads[role] = uploads[role]._replace(name=load(UploadQuery(), {"name": options.pop("name")})["name"])
    return options, uploads
