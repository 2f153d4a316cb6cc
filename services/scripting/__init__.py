"""The public Python interface for scripts. Its functions store nothing, and its `Client` calls a server."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import orjson

from rules.engine.faults import InvalidInput
from rules.engine.json_types import Json
from services.files.uploads import Uploads
from services.foundations.errors import CannotCompute, Refusal, Unavailable
from services.foundations.settings import Settings
from services.job_types.base import job_type_named
from services.scripting.bodies import as_invalid_input, member_files, request_of
from services.scripting.client import Client
from services.scripting.local import Local
from services.scripting.records import describe_record

__all__ = [
    "CannotCompute",
    "Client",
    "InvalidInput",
    "Refusal",
    "Unavailable",
    "analyze",
    "assess",
    "check",
    "cyclic",
    "read_record",
    "size",
]


def check(body: Json) -> Json:
    """Check members against every failure mode."""
    return _run("check", body)


def analyze(body: Json) -> Json:
    """Run a time-history analysis of a building. A motion's `file` is relative to the working directory."""
    return _run("analysis", body)


def cyclic(body: Json) -> Json:
    """Simulate a cyclic loading test of one member, and check it."""
    return _run("cyclic_test", body)


def assess(
    body: Json, *, schedule: str | PathLike[str] | None = None, model: str | PathLike[str] | None = None
) -> Json:
    """Check members and drifts against another program's results. Paths are relative to the working directory."""
    return _run("assessment", body, member_files(schedule, model))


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
    with as_invalid_input(), Path(file).open("rb") as stream:
        return describe_record(stream, options | {"periods_s": periods})


def _run(type_name: str, body: Json, uploads: Uploads | None = None) -> Json:
    settings = Settings.from_environment()
    local, job_type = Local(settings), job_type_named(type_name)
    with as_invalid_input():
        request, results = request_of(job_type, body, settings, local.upload)
        computed = local.run(job_type, request, lambda _: None, {**(uploads or {}), **results})
    result: Json = orjson.loads(orjson.dumps(computed))  # so that it shares no object with the engine
    return result
