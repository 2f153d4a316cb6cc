"""A request in JSON together with the files that it names, as the parts of one multipart body."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import flask

from api_spec.labels import with_labels
from rules.engine.faults import MOST_FAULTS, Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.quoting import printable
from services.files.strict_json import read_json
from services.files.uploads import MODEL, REQUEST, ROLES, SCHEDULE, Upload, Uploads
from services.job_types.assessment.uploads import OWN_NAME
from services.server.http.common import FILE, REPEATED, service
from services.server.http.uploads import MULTIPART, NOT_A_FILE

_PARTS = {
    REQUEST: {"type": "string", "description": "The request in JSON. A schedule or a model can replace `members`"},
    "label": {"type": "array", "items": {"type": "string"}, "description": "Such as `revision=B`"},
    SCHEDULE: FILE,
    MODEL: FILE,
}
_OTHERS = FILE | {"description": "A results file. Its part name or file name must match a `file` in `results`"}
BODIES = {MULTIPART: {"schema": {"type": "object", "properties": _PARTS, "additionalProperties": _OTHERS}}}


class Part(NamedTuple):
    name: str
    file_name: str
    content: bytes


def sent() -> tuple[Json, Uploads]:
    """Return the request and its files."""
    form, files = flask.request.form, flask.request.files
    misplaced = (name for name in list(form)[:MOST_FAULTS] if name not in (REQUEST, "label"))
    refuse_any(Fault(printable(name[:200]), NOT_A_FILE) for name in misplaced)
    refuse_any(Fault(name, REPEATED) for name in (REQUEST, *ROLES) if len(form.getlist(name) + files.getlist(name)) > 1)
    text = files[REQUEST].read() if REQUEST in files else form.get(REQUEST, "{}").encode()
    body = read_json(text, service().settings)
    if not isinstance(body, dict):
        raise InvalidInput([Fault(REQUEST, Message("object_expected", "must be an object"))])
    parts = [
        Part(name, file.filename or name, file.read())
        for name, file in files.items(multi=True)
        if name not in (REQUEST, *ROLES)
    ]
    body, results = with_parts(with_labels(body, flask.request.values.getlist("label")), parts)
    return body, {role: Upload(files[role].filename, files[role].read()) for role in ROLES if role in files} | results


def with_parts(body: Json, parts: Sequence[Part]) -> tuple[Json, dict[str, Upload]]:
    """Keep each part under the path that the request gives it. A request with no `results` takes every part."""
    if parts and "results" not in body:
        body = body | {"results": [{"file": part.file_name} for part in parts]}
    paths = _paths_in(body.get("results"))
    counts = Counter(_last(path) for path in paths)
    by_last = {_last(path): path for path in paths if counts[_last(path)] == 1}  # many clients send no folder
    uploads: dict[str, Upload] = {}
    for name, file_name, content in parts:
        path = next((each for each in (name, file_name) if each in paths), by_last.get(file_name, file_name))
        if path in uploads:
            raise InvalidInput([Fault(printable(path[:200]), REPEATED)])
        if path in ROLES:
            raise InvalidInput([Fault(path, OWN_NAME)])
        uploads[path] = Upload(path, content)
    return body, uploads


def _paths_in(entries: Any) -> set[str]:
    """The request has not been validated yet."""
    files = (entry.get("file") for entry in entries if isinstance(entry, dict)) if isinstance(entries, list) else ()
    return {file for file in files if isinstance(file, str)}


def _last(path: str) -> str:
    return path.rpartition("/")[2]
