"""The files that come with a job: what each is, and how large it may be."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rules.engine.messages import Message
from services.files.histories import is_history
from services.files.models import is_model
from services.files.strict_json import request_too_large
from services.foundations.errors import TooLarge
from services.foundations.settings import MB, Settings

SCHEDULE, MODEL = ROLES = "schedule", "model"
MEMBERS = "members"  # the file in which a job keeps the members that it read from its model
LOOPS = "loops.npz"  # the file in which an assessment keeps the loops for its sheet
REQUEST = "request"  # the part of a multipart body that holds a request in JSON
_SCHEDULE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
_MODEL_SUFFIXES = (".ifc", ".ifczip", ".stb")


class Upload(NamedTuple):
    name: str | None
    content: bytes


Uploads = Mapping[str, Upload]  # by role, or by relative path for files of results


def is_own_name(name: str) -> bool:
    """A job keeps all its files under their names, so a file of results cannot have one of these."""
    return name in (*ROLES, MEMBERS, LOOPS, REQUEST) or is_history(name)


def is_relative_path(name: str) -> bool:
    return not (re.match(r"[A-Za-z]:[/\\]", name) or {"", ".", ".."} & set(re.split(r"[/\\]", name)))


def role_of(upload: Upload) -> str | None:
    """Gives a file's role, or None for JSON. The name only decides which reader explains an unrecognised file."""
    name = (upload.name or "").lower()
    if upload.content[:100].lstrip().startswith(b"{"):
        return None
    if is_model(upload.content) or name.endswith(_MODEL_SUFFIXES):
        return MODEL
    from services.files.schedules import is_schedule  # a request in JSON need not wait for it to load

    return SCHEDULE if name.endswith(_SCHEDULE_SUFFIXES) or is_schedule(upload.content) else None


def model_too_large(settings: Settings) -> TooLarge:
    model, other = map(settings.describe, ("max_model_mb", "max_request_mb"))
    return TooLarge(
        Message(
            "upload.too_large",
            "The upload is too large. The limit in MB is {model} for a model, and {other} for any other file.",
            model=model,
            other=other,
        )
    )


def limit_size(role: str, content: bytes, settings: Settings) -> None:
    if role == MODEL and len(content) > settings.max_model_mb * MB:
        raise model_too_large(settings)
    if role != MODEL and len(content) > settings.max_request_mb * MB:
        raise request_too_large(settings)
