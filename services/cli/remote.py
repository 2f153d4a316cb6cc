"""Runs a command's job on a server, and says on standard error what becomes of it."""

import sys
from typing import Any, cast

import click
import orjson

from rules.engine.json_types import Json
from rules.engine.result_types import Result
from services.files.record_summary import Record
from services.files.uploads import Uploads
from services.foundations.settings import Settings
from services.job_types.base import JobType
from services.job_types.check.model_check import with_members
from services.job_types.conditions import Finished
from services.job_types.workspace import Progress
from services.outputs.terminal.console import plain
from services.scripting.client import Client
from services.scripting.local import Local


def client_of(server: str, key: str) -> Client:
    return Client(server, key, on_retry=lambda cause, wait_s: _say(f"{cause} Trying again in {wait_s:.1f} s."))


class Remote:
    """It has the methods of `Local`. `job` is the one that was last run."""

    def __init__(self, server: str, key: str) -> None:
        self.client = client_of(server, key)
        self._uploaded: dict[str, tuple[bytes, Json]] = {}

    def upload(self, content: bytes, **options: Any) -> str:
        record_id = self.client.add_record(content, **options)
        self._uploaded[record_id] = content, options
        return record_id

    def run(self, job_type: JobType, body: Any, progress: Progress, uploads: Uploads | None = None) -> Result:
        job = self.client.add_job(job_type, body, uploads)
        _say(f"Job {job['id']}, submitted")
        job = self.job = self.client.wait(job, progress=progress)
        result = self.client.result(job)
        _say(f"Job {job['id']}, receipt {job['receipt']['sequence']} {job['receipt']['hash']}")
        return cast(Result, result)

    def finished(self, job_id: str, settings: Settings) -> Finished:
        """A job of the server, for a comparison in this process."""
        job, local = self.client.wait(job_id), Local(settings)
        result = self.client.result(job)
        stored = orjson.loads(self.client.fetch(job, "input"))
        request = with_members(stored, lambda name: self.client.fetch(job, f"files/{name}"))

        def record(record_id: str) -> Record:
            if record_id not in self._uploaded:
                raise click.UsageError("LATER uses a record stored on the server, so EARLIER must be a job's id.")
            content, options = self._uploaded[record_id]
            return local.record(local.upload(content, **options))

        return Finished(job["type"], request, result, record, job["id"])

    def sheet(self, language: str, mark: str | None) -> bytes:
        return self.client.fetch(self.job, "report", lang=language, mark=mark)

    def export(self, format: str) -> bytes:
        return self.client.fetch(self.job, "export", format=format)


def _say(text: str) -> None:
    print(plain(text), file=sys.stderr, flush=True)  # click.echo would write into the line of the progress bar
