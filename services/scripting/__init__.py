"""The public Python interface for scripts. Like the command line without a server, it stores nothing."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.strict_json import read_json
from services.files.uploads import MODEL, SCHEDULE, Upload, Uploads
from services.foundations.errors import CannotCompute, TooLarge, Unreadable
from services.foundations.settings import Settings
from services.job_types.base import job_type_named
from services.scripting.local import Local
from services.scripting.motions import with_records
from services.scripting.records import describe_record
from services.scripting.result_files import with_result_files

__all__ = ["CannotCompute", "InvalidInput", "analyze", "assess", "check", "cyclic", "read_record", "size"]


def check(body: Json) -> Json:
    """Check members against every failure mode."""
    return _run("check", body)


def analyze(body: Json) -> Json:
    """Shake a building with ground motions. A motion's `file` is found from the working directory."""
    return _run("analysis", body)


def cyclic(body: Json) -> Json:
    """Drive one member through a history, a sine or a protocol, and check it."""
    return _run("cyclic_test", body)


def assess(
    body: Json, *, schedule: str | PathLike[str] | None = None, model: str | PathLike[str] | None = None
) -> Json:
    """Check members and drifts on another program's results. Each file is found from the working directory."""
    paths = {SCHEDULE: schedule, MODEL: model}
    uploads = {role: Upload(Path(path).name, Path(path).read_bytes()) for role, path in paths.items() if path}
    return _run("assessment", body, uploads)


def size(body: Json) -> Json:
    """Search a grid of sizes, or find the core that meets a target."""
    return _run("sizing", body)


def read_record(
    file: str | PathLike[str],
    *,
    unit: str | None = None,
    dt_s: float | None = None,
    component: str | None = None,
    declared_pgv_cm_per_s: float | None = None,
    periods_s: Sequence[float] | None = None,
) -> Json:
    """Read a ground motion, and give its peaks and spectrum."""
    options = {"unit": unit, "dt_s": dt_s, "component": component, "declared_pgv_cm_per_s": declared_pgv_cm_per_s}
    periods = None if periods_s is None else ",".join(map(str, periods_s))
    with _as_invalid_input(), Path(file).open("rb") as stream:
        return describe_record(stream, options | {"periods_s": periods})


def _run(type_name: str, body: Json, uploads: Uploads | None = None) -> Json:
    settings = Settings.from_environment()
    local, job_type = Local(settings), job_type_named(type_name)
    with _as_invalid_input():
        # Through JSON both ways: a script meets every guard that a file does, and shares no object with the engine.
        request = with_records(read_json(_as_json(body), settings), Path(), settings, local.upload)
        if job_type.takes_results:
            request, results = with_result_files(request, Path(), settings)
            uploads = {**(uploads or {}), **results}
        result: Json = orjson.loads(orjson.dumps(local.run(job_type, request, lambda _: None, uploads)))
    return result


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


@contextmanager
def _as_invalid_input() -> Iterator[None]:
    try:
        yield
    except (TooLarge, Unreadable) as error:
        raise InvalidInput([Fault("", error.message)]) from None
