"""A new check: of one member from a form, or of any request from a file."""

from collections.abc import Sequence

import flask
from werkzeug.wrappers import Response

from rules.engine import Kind, Rows
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.messages import Message
from rules.engine.values import REQUIRED
from rules.members import faults_under
from rules.registry import kinds
from services.files.uploads import MODEL, SCHEDULE, Upload, role_of
from services.foundations.language import translator
from services.job_types.check import CHECK
from services.server.http.common import needs
from services.server.pages import shell
from services.server.pages.forms.controls import sections_of
from services.server.pages.forms.entries import Entries, closed_up, entries_of, filled, member_of, rows_of
from services.server.pages.forms.form import REFUSALS, Form, faults_in, request_in, show, start, typed, uploaded
from services.server.pages.forms.sources import kind_named, source_of
from services.use_cases.context import Permission

pages = shell.blueprint("check")
WAIT_S = 2


@pages.get("/checks/new")
@needs(Permission.SUBMIT)
def new_check() -> tuple[str, int]:
    kind, member, waivers, labels, _ = source_of(flask.request.args)
    entries = entries_of(member | labels | {"waivers": waivers})
    # A field that the kind has lost since would otherwise be dropped in silence.
    return _member_form(kind, entries, list(faults_under("members", [member])))


@pages.post("/checks/new")
@needs(Permission.SUBMIT)
def submit_member() -> Response | tuple[str, int]:
    kind = kind_named(flask.request.form.get("kind", ""))
    entries = closed_up(typed(), ["waivers", *(rows.name for rows in kind.all_of(Rows))])
    if "more_rows" in entries:
        return _member_form(kind, entries)
    body: Json = {**filled(entries, "project", "title"), "members": [member_of(kind.layout, entries)], "hints": True}
    if waivers := rows_of(entries, "waivers"):
        body["waivers"] = waivers
    try:
        return start(CHECK, body, WAIT_S)
    except REFUSALS as refusal:
        return _member_form(kind, entries, faults_in(refusal))


@pages.get("/checks/file")
@needs(Permission.SUBMIT)
def new_check_from_file() -> tuple[str, int]:
    return show("check_file", Form({}), kinds=kinds())


@pages.post("/checks/file")
@needs(Permission.SUBMIT)
def submit_file() -> Response | tuple[str, int]:
    entries = typed()
    try:
        return _start_from_files(filled(entries, "project", "title"), filled(entries, "name_contains"))
    except REFUSALS as refusal:
        return show("check_file", Form(entries, faults_in(refusal), _control_of), kinds=kinds())


def _start_from_files(labels: Json, selection: Json) -> Response:
    if (file := uploaded()) is None:
        raise InvalidInput([Fault("file", REQUIRED)])
    role, schedule = role_of(Upload(*file)), uploaded(SCHEDULE)
    if schedule and role != MODEL:
        raise InvalidInput(
            [
                Fault(
                    SCHEDULE,
                    Message(
                        "schedule_needs_model",
                        "can be given only with a model. To check a schedule alone, choose it in the first field",
                    ),
                )
            ]
        )
    if role is None:
        return start(CHECK, {"hints": True} | request_in(file[1]) | labels | selection, WAIT_S)
    uploads = {role: Upload(*file)} | ({SCHEDULE: Upload(*schedule)} if schedule else {})
    return start(CHECK, labels | selection | {"hints": True}, WAIT_S, uploads)


def _control_of(path: str) -> str:
    return path if path in (SCHEDULE, "name_contains", "project", "title") else "file"


def _member_form(kind: Kind, entries: Entries, faults: Sequence[Fault] = ()) -> tuple[str, int]:
    within = [Fault(path.removeprefix("members[0]").removeprefix("."), message) for path, message in faults]
    _ = translator(shell.language())
    sections, rules = list(sections_of(kind.layout, _)), {rule.id: _(rule.title) for rule in kind.rules}
    return show("check", Form(entries, within), kind=kind, kinds=kinds(), sections=sections, rules=rules)
