"""Submits jobs to a server, waits for them, and fetches what they stored."""

import json
import math
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from api_spec.job_types import REGISTRY
from api_spec.statuses import UNFINISHED, Status
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message, sentences, verbatim
from rules.engine.values import choice_fault
from services.files.uploads import REQUEST, Uploads
from services.foundations.errors import CannotCompute
from services.foundations.settings import Settings
from services.job_types.base import JobType, job_type_named
from services.scripting.bodies import File, as_invalid_input, member_files, request_of
from services.scripting.transport import OnRetry, Transport, invalid_input

_POLL_S = 0.2  # between two looks at a job, since a server may answer without waiting
_INVALID_IN_0_1_0 = "The input is not valid:\n"


class Client:
    """Calls one server. Where a method takes a `job`, that is the job's JSON or its id."""

    def __init__(
        self, server: str, key: str | None = None, *, retry_s: float = 120, on_retry: OnRetry | None = None
    ) -> None:
        key = Settings.from_environment().api_key if key is None else key
        self._transport = Transport(server, key, retry_s, on_retry)

    def submit(
        self,
        type: str,
        body: Json | None = None,
        *,
        schedule: File | None = None,
        model: File | None = None,
        idempotency_key: str | None = None,
    ) -> Json:
        """Store a job, and give it without waiting. The files that the body names are sent too."""
        if fault := choice_fault(type, [each.name for each in REGISTRY]):
            raise InvalidInput([Fault("type", fault)])
        job_type = job_type_named(type)
        with as_invalid_input():
            request, results = request_of(job_type, body or {}, Settings.from_environment(), self.add_record)
        return self.add_job(job_type, request, {**member_files(schedule, model), **results}, idempotency_key)

    def upload(self, file: File, **options: Any) -> Json:
        """Store a ground motion, and give the record. The options are those of the route."""
        return self._record(Path(file).read_bytes(), {"name": Path(file).name[:200]} | options)

    def wait(
        self, job: Json | str, *, timeout_s: float = math.inf, progress: Callable[[float], None] | None = None
    ) -> Json:
        """Give the job once it has ended, in whatever way."""
        deadline = time.monotonic() + timeout_s
        while True:
            asked = time.monotonic()
            wait_s = math.floor(max(0, min(1 if progress else 20, deadline - asked)))
            latest: Json = self._transport.json(_path(job), headers={"Prefer": f"wait={wait_s}"})
            if latest["status"] not in UNFINISHED:
                return latest
            if time.monotonic() >= deadline:
                raise TimeoutError(f"Job {latest['id']} is still {latest['status']} after {timeout_s} s.")
            if progress:
                progress(latest["progress"])
            time.sleep(max(0, asked + _POLL_S - time.monotonic()))

    def result(self, job: Json | str) -> Json:
        """Wait for the job, and give its result. If it ended without one, raise the cause."""
        ended = self.wait(job) if isinstance(job, str) or job["status"] in UNFINISHED else job
        if ended["status"] != Status.DONE:
            raise _failure(ended)
        result: Json = self._transport.json(f"{_path(ended)}/result")
        return result

    def fetch(self, job: Json | str, part: str, **query: Any) -> bytes:
        """Give a part of a job as it is served, such as its `report`, `export` or `evidence`."""
        return self._transport.send(f"{_path(job)}/{quote(part)}{_query(query)}")

    def get(self, path: str, **query: Any) -> Any:
        """Give the JSON of any route that reads, such as `/v1/members`."""
        return self._transport.json(f"/{path.lstrip('/')}{_query(query)}")

    # The command line reads its own files, and sends them with the next two methods. They are not public.

    def add_record(self, content: bytes, **options: Any) -> str:
        return str(self._record(content, options)["id"])

    def add_job(self, job_type: JobType, body: Any, uploads: Uploads | None, key: str | None = None) -> Json:
        encode = _request_with_files if job_type.takes_results else _options_with_files
        content, media_type = encode(body, uploads) if uploads else (json.dumps(body).encode(), "application/json")
        headers = {"Content-Type": media_type, "Idempotency-Key": str(uuid.uuid4()) if key is None else key}
        job: Json = self._transport.json(job_type.route, content, headers)
        return job

    def _record(self, content: bytes, options: Json) -> Json:
        headers = {"Content-Type": "application/octet-stream"}
        record: Json = self._transport.json(f"/v1/records{_query(options)}", content, headers)
        return record


def _path(job: Json | str) -> str:
    return f"/v1/jobs/{quote(job if isinstance(job, str) else job['id'], safe='')}"


def _query(values: Json) -> str:
    def text(value: Any) -> str:
        if isinstance(value, list | tuple):
            return ",".join(map(str, value))
        return json.dumps(value) if isinstance(value, bool) else str(value)

    given = {name: text(value) for name, value in values.items() if value is not None}
    return f"?{urlencode(given)}" if given else ""


def _failure(job: Json) -> Exception:
    """Only the worker reads a model, and its faults are bad input all the same."""
    if job.get("errors"):
        return invalid_input(job["errors"])
    error = job["error"] or ""
    if not job.get("error_code") and error.startswith(_INVALID_IN_0_1_0):  # that release gives a line for each fault
        lines = (line.partition(": ") for line in error.removeprefix(_INVALID_IN_0_1_0).split("\n"))
        return InvalidInput(Fault(path, verbatim(text)) for path, _, text in lines)
    ended = Message("job_ended_without_result", "Job {job} ended as {status}.", job=job["id"], status=job["status"])
    return CannotCompute(sentences([ended, verbatim(error)]) if error else ended)


def _options_with_files(options: Json, uploads: Uploads) -> tuple[bytes, str]:
    """Each option is a part, and so is each entry of a list, except the waivers."""
    parts: list[tuple[str, Any]] = []
    for name, value in options.items():
        if name == "waivers":
            parts.append((name, ("waivers.json", json.dumps(value))))
        elif value is not None:
            values = value if isinstance(value, list) else [value]
            parts += [(name, each if isinstance(each, str) else json.dumps(each)) for each in values]
    return _multipart(parts, uploads)


def _request_with_files(body: Json, uploads: Uploads) -> tuple[bytes, str]:
    return _multipart([(REQUEST, ("request.json", json.dumps(body).encode()))], uploads)


def _multipart(parts: list[tuple[str, Any]], uploads: Uploads) -> tuple[bytes, str]:
    """Give the body and its media type. Each file is a part that has its role or its path as its name."""
    from urllib3 import encode_multipart_formdata  # only here, since it is slow to import

    return encode_multipart_formdata(parts + [(role, (name or role, file)) for role, (name, file) in uploads.items()])
