"""Uploads and finds records. A record is its audit event, and its id is that event's hash."""

from typing import Any

from api_spec.trail import Event
from rules.engine.messages import Message
from services.files.record_summary import Record, RecordSummary, pack_motion, peaks_of, unpack_motion
from services.files.records import read_record
from services.foundations.errors import NotFound
from services.foundations.paging import Page
from services.foundations.store import files
from services.use_cases.audit.chain import Chain, receipt_of
from services.use_cases.audit.events import find_event, list_events
from services.use_cases.context import Caller, Service

UPLOADED = "record.uploaded"


def upload(
    service: Service,
    caller: Caller,
    content: bytes,
    project: str | None = None,
    name: str | None = None,
    declared_pgv_cm_per_s: float | None = None,
    **options: Any,
) -> Record:
    project = caller.project_for(project)
    reading = read_record(content, service.settings, **options)
    details = {"name": name, "options": options, "summary": peaks_of(reading, declared_pgv_cm_per_s)}
    with service.database.write() as connection:
        # The samples are kept too, so that a job gives the same answer after the reader has changed.
        kept = {"upload": files.add(connection, content), "samples": files.add(connection, pack_motion(reading.motion))}
        event = Chain(connection, project).append(caller.name, UPLOADED, details | {"files": kept})
    return _record(service, event)


def get_record(service: Service, caller: Caller, record_id: str) -> Record:
    if (event := find_event(service, caller, record_id)) is None or event["action"] != UPLOADED:
        raise NotFound(Message("no_such_record", "There is no such record."))
    return _record(service, event)


def list_records(service: Service, caller: Caller, **query: Any) -> Page[RecordSummary]:
    page = list_events(service, caller, action=UPLOADED, **query)
    return Page([_record(service, event).summary for event in page.items], page.next)


def _record(service: Service, event: Event) -> Record:
    details = event["details"]
    summary = details["summary"] | {
        "id": event["hash"],
        "project": event["project"],
        "name": details["name"],
        "sha256": details["files"]["upload"],
        "uploaded_by": event["actor"],
        "uploaded_at": event["at"],
        "receipt": receipt_of(event),
    }
    return Record(summary, lambda: unpack_motion(files.read(service.database, details["files"]["samples"])))
