"""The valid request of a check whose members come in files."""

from api_spec.base import load
from api_spec.checks import CheckRequest, UploadOptions
from rules.engine.faults import Fault, InvalidInput, refuse_any
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.models import is_model
from services.files.uploads import MODEL, SCHEDULE, Uploads, limit_size
from services.foundations.canonical import sha256
from services.foundations.settings import Settings

_SELECTION = ("name_contains", "id")


def request_of(options: Json, uploads: Uploads, settings: Settings) -> Json:
    load(UploadOptions(), options)
    request = with_uploaded_members(options, uploads, settings)
    if MODEL not in uploads:
        load(CheckRequest(), request)  # its waivers must match its members
    return request


def with_uploaded_members(options: Json, uploads: Uploads, settings: Settings) -> Json:
    """A schedule alone becomes its members. A model is only named here, and the worker reads it."""
    from services.files.schedules import members_of, read_with_notes

    for role, upload in uploads.items():
        limit_size(role, upload.content, settings)
        if role == MODEL and not is_model(upload.content):
            raise InvalidInput([Fault(role, Message("upload.not_a_model", "is neither an IFC nor an ST-Bridge file"))])
        if role == SCHEDULE and is_model(upload.content):
            raise InvalidInput([Fault(role, Message("upload.not_a_schedule", "is a model, not a schedule"))])
    request = {name: value for name, value in options.items() if name not in _SELECTION}
    selection = {name: options[name] for name in _SELECTION if name in options}
    if MODEL not in uploads:
        refuse_any(
            Fault(
                name, Message("upload.selection_without_model", "selects elements of a model, but no model was given")
            )
            for name in selection
        )
        rows, notes = read_with_notes(uploads[SCHEDULE].content, settings)
        return request | {"members": members_of(rows), **notes}
    if SCHEDULE in uploads:
        request |= read_with_notes(uploads[SCHEDULE].content, settings, partial=True).notes  # a bad cell makes no job
    return request | selection | {role: {"sha256": sha256(upload.content)} for role, upload in uploads.items()}
