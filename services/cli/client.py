"""Submits a job to a server, and waits for its result."""

import http.client
import json
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click
import orjson

from api_spec.statuses import UNFINISHED, Status
from rules.engine.faults import DescribedFault, Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message, sentences, verbatim
from rules.engine.result_types import Result
from services.files.uploads import REQUEST, Uploads
from services.foundations.errors import CannotCompute, Misconfigured, Refusal, Unavailable
from services.foundations.wording import restored
from services.job_types.base import JobType
from services.job_types.workspace import Progress


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would carry the key to another server, and turn a POST into a GET."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


@dataclass
class Client:
    server: str
    key: str
    _last: str = ""  # the path of the job that was last run

    def upload(self, content: bytes, **query: Any) -> str:
        headers = {"Content-Type": "application/octet-stream"}
        return str(self.call(f"/v1/records?{urllib.parse.urlencode(query)}", content, headers)["id"])

    def run(self, job_type: JobType, body: Any, progress: Progress, uploads: Uploads | None = None) -> Result:
        encode = _request_with_files if job_type.takes_results else _multipart
        media_type, content = encode(body, uploads) if uploads else ("application/json", json.dumps(body).encode())
        headers = {"Content-Type": media_type, "Prefer": "wait=1", "Idempotency-Key": str(uuid.uuid4())}
        job = self.call(job_type.route, content, headers)
        own = self._last = f"/v1/jobs/{job['id']}"
        while job["status"] in UNFINISHED:
            progress(job["progress"])
            time.sleep(0.2)
            job = self.call(own)
        if job.get("errors"):  # only the worker reads a model, and its faults are bad input all the same
            raise _invalid_input(job["errors"])
        if job["status"] != Status.DONE:
            ended = Message(
                "job_ended_without_result", "Job {job} ended as {status}.", job=job["id"], status=job["status"]
            )
            raise CannotCompute(sentences([ended, verbatim(job["error"])]) if job["error"] else ended)
        click.echo(f"Job {job['id']}, receipt {job['receipt']['sequence']} {job['receipt']['hash']}", err=True)
        result: Result = job.get("result") or self.call(f"{own}/result")
        return result

    def sheet(self, language: str, mark: str | None) -> bytes:
        query = {"lang": language} | ({} if mark is None else {"mark": mark})
        return bytes(self.call(f"{self._last}/report?{urllib.parse.urlencode(query)}", parse=bytes))

    def export(self, format: str) -> bytes:
        return bytes(self.call(f"{self._last}/export?format={format}", parse=bytes))

    def call(
        self,
        path: str,
        content: bytes | None = None,
        headers: dict[str, str] | None = None,
        parse: Callable[[bytes], Any] = orjson.loads,
    ) -> Any:
        if not self.server.startswith(("http://", "https://")):
            raise Misconfigured(
                Message("bad_server_address", "--server must be an address such as http://127.0.0.1:8000.")
            )
        request = urllib.request.Request(self.server.rstrip("/") + path, content, headers or {})
        if self.key:
            if not (self.key.isascii() and self.key.isprintable()):  # the library's own complaint would show the key
                raise Misconfigured(Message("bad_api_key", "KENTEI_API_KEY holds characters that no key has."))
            request.add_header("Authorization", f"Bearer {self.key}")
        try:
            with urllib.request.build_opener(_NoRedirects).open(request, timeout=300) as response:
                return parse(response.read())
        except urllib.error.HTTPError as error:
            raise _refusal(error) from None
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise Unavailable(
                Message(
                    "no_usable_answer",
                    "No usable answer from {server}: {cause}.",
                    server=self.server,
                    cause=str(getattr(error, "reason", error)),
                )
            ) from None


def _multipart(options: Json, uploads: Uploads) -> tuple[str, bytes]:
    """Returns the media type and the body of a request that carries files."""
    from urllib3 import encode_multipart_formdata  # only here, since it is slow to import

    parts = options | {role: (name or role, content) for role, (name, content) in uploads.items()}
    parts |= {name: json.dumps(options[name]) for name in ("hints", "labels") if name in options}
    if "waivers" in options:
        parts["waivers"] = ("waivers.json", json.dumps(options["waivers"]))
    each_value = [
        (name, each) for name, value in parts.items() for each in (value if isinstance(value, list) else [value])
    ]
    content, media_type = encode_multipart_formdata([(name, each) for name, each in each_value if each is not None])
    return media_type, content


def _request_with_files(body: Json, uploads: Uploads) -> tuple[str, bytes]:
    """The whole request is one part, and each file is a part that has its role or its path as its name."""
    from urllib3 import encode_multipart_formdata

    parts = {role: (name or role, content) for role, (name, content) in uploads.items()}
    content, media_type = encode_multipart_formdata({REQUEST: ("request.json", json.dumps(body).encode())} | parts)
    return media_type, content


def _invalid_input(errors: list[DescribedFault]) -> InvalidInput:
    return InvalidInput(Fault(fault["path"], restored(fault["message"], fault)) for fault in errors)


def _refusal(error: urllib.error.HTTPError) -> Exception:
    try:
        problem = orjson.loads(error.read())
        if error.code == 422 and "errors" in problem:
            return _invalid_input(problem["errors"])
        message = Message(
            "server_refused", "The server answered {status}: {detail}", status=error.code, detail=problem["detail"]
        )
        if error.code == 401:
            message = sentences([message, Message("key_is_sent", "This command sends KENTEI_API_KEY.")])
    except (ValueError, TypeError, KeyError):
        return Unavailable(
            Message("server_answered", "The server answered {status} {reason}.", status=error.code, reason=error.reason)
        )
    return Unavailable(message) if error.code == 429 or error.code >= 500 else Refusal(message)
