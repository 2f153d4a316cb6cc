"""A new check: of one member from a form, or of any request from a file."""

from collections.abc import Sequence

import flask
import orjson
from werkzeug.wrappers import Response

from rules.engine import Kind, Rows
from rules.engine.results import Json
from rules.engine.values import Fault, InvalidInput, choice_fault
from rules.members import faults_under
from rules.registry import kinds
from rules.waivers import Waivers
from services.context import Permission
from services.errors import NotFound
from services.files.uploads import MODEL, SCHEDULE, Upload, role_of
from services.http.common import caller, needs, service
from services.jobs.read import get_job, input_of, upload_of
from services.jobs.types.check import CHECK
from services.jobs.types.model_check import with_members
from services.language import translator
from services.pages import shell
from services.pages.forms.controls import sections_of
from services.pages.forms.entries import Entries, closed_up, entries_of, filled, member_of, rows_of
from services.pages.forms.form import REFUSALS, Form, faults_in, request_in, show, start, typed, uploaded

pages = shell.blueprint("check")
WAIT_S = 2


@pages.get("/checks/new")
@needs(Permission.SUBMIT)
def new_check() -> tuple[str, int]:
    asked = flask.request.args
    if "job" not in asked:
        kind = _kind(asked.get("kind", next(iter(kinds()))))
        return _member_form(kind, entries_of(dict(kind.example)))
    job = get_job(service(), caller(), asked["job"])
    request = orjson.loads(input_of(service(), job))
    request = with_members(request, lambda role: upload_of(service(), job, role)[1])
    member = _member(request, asked.get("member", "0"))
    kind = _kind(member["kind"])
    reasons = Waivers.of(request).reasons(kind, [member["mark"]])
    waivers = [{"rule": rule, "reason": reason} for rule, (reason,) in reasons.items() if reason]
    entries = entries_of(member | {"project": job.project, "title": job.title or "", "waivers": waivers})
    # A field that the kind has lost since would otherwise be dropped in silence.
    return _member_form(kind, entries, list(faults_under("members", [member])))


@pages.post("/checks/new")
@needs(Permission.SUBMIT)
def submit_member() -> Response | tuple[str, int]:
    kind = _kind(flask.request.form.get("kind", ""))
    entries = closed_up(typed(), ["waivers", *(rows.name for rows in kind.all_of(Rows))])
    if "more_rows" in entries:
        return _member_form(kind, entries)
    body: Json = {**filled(entries, "project", "title"), "members": [member_of(kind.layout, entries)]}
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
        raise InvalidInput([Fault("file", "is required")])
    role, schedule = role_of(Upload(*file)), uploaded(SCHEDULE)
    if schedule and role != MODEL:
        raise InvalidInput([Fault(SCHEDULE, "goes with a model. Choose a schedule on its own as the first file")])
    if role is None:
        return start(CHECK, request_in(file[1]) | labels | selection, WAIT_S)
    uploads = {role: Upload(*file)} | ({SCHEDULE: Upload(*schedule)} if schedule else {})
    return start(CHECK, labels | selection, WAIT_S, uploads)


def _control_of(path: str) -> str:
    return path if path in (SCHEDULE, "name_contains", "project", "title") else "file"


def _kind(name: str) -> Kind:
    if fault := choice_fault(name, kinds()):
        raise InvalidInput([Fault("kind", fault)])
    return kinds()[name]


def _member(request: Json, index: str) -> Json:
    members: list[Json] = [request["member"]] if "member" in request else request.get("members", [])
    if not (index.isascii() and index.isdigit() and len(index) < 10 and int(index) < len(members)):
        raise NotFound("The job has no such member.")
    return members[int(index)]


def _member_form(kind: Kind, entries: Entries, faults: Sequence[Fault] = ()) -> tuple[str, int]:
    within = [Fault(path.removeprefix("members[0]").removeprefix("."), message) for path, message in faults]
    _ = translator(shell.language())
    sections, rules = list(sections_of(kind.layout, _)), {rule.id: _(rule.title) for rule in kind.rules}
    return show("check", Form(entries, within), kind=kind, kinds=kinds(), sections=sections, rules=rules)
