"""Ground-motion records: the list, an upload, and one record."""

from collections.abc import Sequence

from werkzeug.wrappers import Response

from api_spec.base import load
from api_spec.records import RecordQuery, RecordUploadQuery
from rules.engine.faults import Fault, InvalidInput
from rules.engine.values import LONGEST_NAME, REQUIRED
from services.files.record_summary import spectrum_of
from services.files.records.units import M_PER_S2
from services.outputs.reports.plots import record_plot, spectrum_plot
from services.server.http.common import caller, needs, service
from services.server.pages import shell
from services.server.pages.forms.entries import Entries, filled, number_of
from services.server.pages.forms.form import REFUSALS, Form, faults_in, show, typed, uploaded
from services.use_cases import records
from services.use_cases.context import Permission

pages = shell.blueprint("record")


@pages.get("/records")
@needs(Permission.READ)
def list_records() -> tuple[str, int]:
    return _list({})


@pages.post("/records")
@needs(Permission.SUBMIT)
def upload_record() -> Response | tuple[str, int]:
    entries = typed()
    numbers = {name: str(number_of(text)) for name, text in filled(entries, "dt_s", "declared_pgv_cm_per_s").items()}
    try:
        if (file := uploaded()) is None:
            raise InvalidInput([Fault("file", REQUIRED)])
        name, content = file
        given = {"name": name[:LONGEST_NAME]} | filled(entries, "name", "project", "unit", "component") | numbers
        record = records.upload(service(), caller(), content, **load(RecordUploadQuery(), given))
    except REFUSALS as refusal:
        return _list(entries, faults_in(refusal))
    return shell.see(".show_record", record_id=record.summary["id"])


@pages.get("/records/<record_id>")
@needs(Permission.READ)
def show_record(record_id: str) -> str:
    record, language = records.get_record(service(), caller(), record_id), shell.language()
    motion = record.motion()
    return shell.render(
        "pages/forms/record.html",
        record=record.summary,
        history=record_plot(motion, language),
        spectrum=spectrum_plot(spectrum_of(motion), language),
    )


def _list(entries: Entries, faults: Sequence[Fault] = ()) -> tuple[str, int]:
    page = records.list_records(service(), caller(), **shell.query(RecordQuery()))
    form = Form(entries, faults, lambda path: path or "file")
    units = {unit: unit for unit in M_PER_S2}
    return show("records", form, records=page.items, next=page.next and shell.address(cursor=page.next), units=units)
