"""A new assessment, from the members and the files of another program's results."""

import io
import zipfile
from collections.abc import Sequence

import flask
from werkzeug.wrappers import Response

from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.values import REQUIRED
from services.files.text import half_width
from services.files.uploads import MODEL, SCHEDULE, Upload, role_of
from services.foundations.language import translator
from services.job_types.assessment import ASSESSMENT
from services.server.http.common import needs
from services.server.http.named_files import Part, with_parts
from services.server.pages import shell
from services.server.pages.forms.entries import Entries, filled, number_of
from services.server.pages.forms.form import REFUSALS, Form, faults_in, request_in, show, start, typed, uploaded
from services.use_cases.context import Permission

pages = shell.blueprint("assessment")
WAIT_S = 2
_OF_FILES = ("case", "quantity", "unit", "elements", "free_vibration_s", "duration_s")
_LIMITS = ("peak_drift_rad", "residual_drift_rad")
_IN_REQUEST = Message("assessment.given_in_request", "must be left blank, since the request in JSON gives it")


@pages.get("/assessments/new")
@needs(Permission.SUBMIT)
def new_assessment() -> tuple[str, int]:
    return show("assessment", Form({}), quantities=_quantities())


@pages.post("/assessments/new")
@needs(Permission.SUBMIT)
def submit_assessment() -> Response | tuple[str, int]:
    entries = typed()
    try:
        body, uploads = _members()
        sent = flask.request.files.getlist("results")
        parts = [Part("", file.filename, file.read()) for file in sent if file.filename]
        if not parts and "cases" not in body:
            raise InvalidInput([Fault("results", REQUIRED)])
        body, results = with_parts(_with_entries(body, entries, parts), parts)
        return start(ASSESSMENT, body, WAIT_S, uploads | results)
    except REFUSALS as refusal:
        return show("assessment", Form(entries, faults_in(refusal), _control_of), quantities=_quantities())


def _quantities() -> dict[str, str]:
    _ = translator(shell.language())
    return {
        "displacement": _("Deformation of the member"),
        "rotation": _("Rotation of the member"),
        "force": _("Force in the member"),
        "moment": _("Moment in the member"),
        "drift": _("Storey drift angle"),
        "floor_displacement": _("Floor displacement"),
    }


def _members() -> tuple[Json, dict[str, Upload]]:
    """Give the request, which is empty unless the first file is one, and the files that hold the members."""
    if (file := uploaded()) is None:
        raise InvalidInput([Fault("file", REQUIRED)])
    role, schedule = role_of(Upload(*file)), uploaded(SCHEDULE)
    if schedule and role not in (None, MODEL):
        raise InvalidInput(
            [Fault(SCHEDULE, Message("assessment.two_schedules", "can be given only with a model or a JSON request"))]
        )
    uploads = {SCHEDULE: Upload(*schedule)} if schedule else {}
    return (request_in(file[1]), uploads) if role is None else ({}, uploads | {role: Upload(*file)})


def _with_entries(body: Json, entries: Entries, parts: Sequence[Part]) -> Json:
    options = {name: _value(name, text) for name, text in filled(entries, *_OF_FILES).items()}
    limits = {name: number_of(text) for name, text in filled(entries, *_LIMITS).items()}
    for name, typed_in in (("results", options), ("limits", limits)):
        if typed_in and name in body:
            raise InvalidInput(Fault(control, _IN_REQUEST) for control in typed_in)
    body = body | filled(entries, "project", "title", "source") | ({"limits": limits} if limits else {})
    if "results" not in body:
        return body | {"results": [{"file": part.file_name, **options} for part in parts]}
    if isinstance(body["results"], list) and len(parts) == 1 and _is_zip_of_files(parts[0]):
        return body | {"results": [_inside(entry, parts[0].file_name) for entry in body["results"]]}
    return body


def _value(name: str, text: str) -> object:
    if name == "elements":
        return [each.strip() for each in half_width(text).split(",")]
    return number_of(text) if name.endswith("_s") else text


def _is_zip_of_files(part: Part) -> bool:
    """A browser sends no folders, so files with the same name come in a zip. A workbook is a zip too."""
    return part.file_name.lower().endswith(".zip") and zipfile.is_zipfile(io.BytesIO(part.content))


def _inside(entry: object, archive: str) -> object:
    if isinstance(entry, dict) and entry.get("file", archive) != archive and "inside" not in entry:
        return entry | {"file": archive, "inside": entry["file"]}
    return entry


def _control_of(path: str) -> str:
    last = path.rpartition(".")[2].partition("[")[0]
    if path.startswith(("results[", "limits.")):
        return last if last in (*_OF_FILES, *_LIMITS) else "results"
    return path if path in (SCHEDULE, "results", "project", "title", "source", *_OF_FILES, *_LIMITS) else "file"
