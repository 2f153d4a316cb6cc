"""Runs a command's job on a server, and says on standard error what becomes of it."""

from typing import Any, cast

import click

from rules.engine.result_types import Result
from services.files.uploads import Uploads
from services.job_types.base import JobType
from services.job_types.workspace import Progress
from services.outputs.terminal.console import plain
from services.scripting.client import Client


def client_of(server: str, key: str) -> Client:
    return Client(server, key, on_retry=lambda cause, wait_s: _say(f"{cause} Trying again in {wait_s:.1f} s."))


class Remote:
    """It has the methods of `Local`. `job` is the one that was last run."""

    def __init__(self, server: str, key: str) -> None:
        self.client = client_of(server, key)
        self.upload = self.client.add_record

    def run(self, job_type: JobType, body: Any, progress: Progress, uploads: Uploads | None = None) -> Result:
        job = self.client.add_job(job_type, body, uploads)
        _say(f"Job {job['id']}, submitted")
        job = self.job = self.client.wait(job, progress=progress)
        result = self.client.result(job)
        _say(f"Job {job['id']}, receipt {job['receipt']['sequence']} {job['receipt']['hash']}")
        return cast(Result, result)

    def sheet(self, language: str, mark: str | None) -> bytes:
        return self.client.fetch(self.job, "report", lang=language, mark=mark)

    def export(self, format: str) -> bytes:
        return self.client.fetch(self.job, "export", format=format)


def _say(text: str) -> None:
    click.echo(plain(text), err=True)
