"""Turns a script's dictionary into a request, with the files that it names."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.strict_json import read_json
from services.files.uploads import MODEL, SCHEDULE, Upload, Uploads
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import Settings
from services.job_types.base import JobType
from services.scripting import motions
from services.scripting.result_files import with_result_files

File = str | PathLike[str]


def request_of(job_type: JobType, body: Json, settings: Settings, upload: motions.Upload) -> tuple[Any, Uploads]:
    """Through JSON, so that a script meets every guard that a file does, and shares no object with the engine."""
    request = motions.with_records(read_json(_as_json(body), settings), Path(), settings, upload)
    return with_result_files(request, Path(), settings) if job_type.takes_results else (request, {})


def member_files(schedule: File | None, model: File | None) -> Uploads:
    paths = {SCHEDULE: schedule, MODEL: model}
    return {role: Upload(Path(path).name, Path(path).read_bytes()) for role, path in paths.items() if path}


@contextmanager
def as_invalid_input() -> Iterator[None]:
    try:
        yield
    except (TooLarge, Unreadable) as error:
        raise InvalidInput([Fault("", error.message)]) from None


def _as_json(body: Json) -> bytes:
    try:
        return json.dumps(body, default=_plain, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidInput(
            [Fault("", Message("not_writable_as_json", "cannot be written as JSON: {cause}", cause=str(error)))]
        ) from None


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, PathLike):
        return fspath(value)
    raise TypeError(f"it holds a {type(value).__name__}")
