"""A form as it is shown, and the way from a form to its job."""

import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import flask
from werkzeug.wrappers import Response

from api_spec.labels import with_labels
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.strict_json import read_json
from services.files.uploads import Uploads
from services.foundations.canonical import sha256
from services.foundations.errors import Refusal, TooLarge, Unavailable, Unreadable
from services.job_types.base import JobType
from services.server.http.common import caller, service
from services.server.pages import shell
from services.server.pages.forms.entries import Entries, rows_of
from services.use_cases.jobs.find import wait_for
from services.use_cases.jobs.submit import submit

SPARE_ROWS = 2
MOST_SHOWN = 50
REFUSALS = (InvalidInput, Unreadable, TooLarge)


@dataclass(frozen=True)
class Form:
    """A form holds what is typed and its faults. `place` names the control beside which a fault's path belongs."""

    entries: Entries
    faults: Sequence[Fault] = ()
    place: Callable[[str], str] = str

    def __getitem__(self, name: str) -> str:
        return self.entries.get(name, "")

    @property
    def was_sent(self) -> bool:
        return "csrf_token" in self.entries

    def faults_at(self, name: str) -> list[Fault]:
        return [fault for fault in self.faults if self.control_of(fault.path) == name]

    def control_of(self, path: str) -> str:
        return "labels" if path.partition(".")[0] == "labels" else self.place(path)

    def rows(self, path: str, at_most: int) -> range:
        """Number the rows in use, and some blank ones."""
        used = len(rows_of(self.entries, path))
        return range(max(used, min(used + SPARE_ROWS, at_most)))


def faults_in(refusal: InvalidInput | Refusal) -> list[Fault]:
    return refusal.faults[:MOST_SHOWN] if isinstance(refusal, InvalidInput) else [Fault("", refusal.message)]


def show(template: str, form: Form, **values: Any) -> tuple[str, int]:
    page = shell.render(f"pages/forms/{template}.html", form=form, form_id=secrets.token_hex(16), **values)
    return page, 422 if form.faults else 200


def typed() -> dict[str, str]:
    """A browser sends each line break as two characters."""
    return {name: text.replace("\r\n", "\n") for name, text in flask.request.form.items()}


def uploaded(name: str = "file") -> tuple[str, bytes] | None:
    file = flask.request.files.get(name)
    return (file.filename, file.read()) if file and file.filename else None


def request_in(content: bytes) -> Json:
    body = read_json(content, service().settings)
    if not isinstance(body, dict):
        raise InvalidInput([Fault("", Message("object_expected", "must be an object"))])
    return body


def start(job_type: JobType, body: Json, wait_s: float = 0, uploads: Uploads | None = None) -> Response:
    """A short wait saves the person a look at a progress bar."""
    lines = filter(str.strip, flask.request.form.get("labels", "").splitlines())
    body = with_labels(body, ("=".join(map(str.strip, line.split("=", 1))) for line in lines), "labels")
    job = submit(service(), caller(), job_type, body, _idempotency_key(body, uploads or {}), uploads)
    with suppress(Unavailable):  # the job is stored, and an error page would say that it is not
        wait_for(service(), caller(), job, wait_s)
    return flask.redirect(f"{flask.request.script_root}/jobs/{job.id}", 303)


def _idempotency_key(body: Json, uploads: Uploads) -> str | None:
    """A double click makes one job. A form that is changed after going back makes another."""
    if not (form_id := flask.request.form.get("form_id")):
        return None
    return sha256(ascii((form_id, body, [sha256(upload.content) for upload in uploads.values()])))
