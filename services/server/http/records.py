"""The routes under /v1/records."""

from typing import Any

import flask

from api_spec import records as spec
from rules.engine.messages import Message
from services.files.record_summary import Record, spectrum_of
from services.foundations.store import files
from services.server.http.common import FILE, Routes, caller, json_response, needs, service
from services.server.http.signing import with_signed_receipt
from services.use_cases import records
from services.use_cases.context import Permission

routes = Routes("records", __name__, url_prefix="/v1/records", description="Ground motions")


def _with_spectrum(record: Record, periods_s: list[float] | None, status: int = 200) -> flask.Response:
    summary = with_signed_receipt(record.summary)
    return json_response(summary | {"spectrum": spectrum_of(record.motion(), periods_s)}, status)


@routes.route("", methods=["POST"])
@needs(Permission.SUBMIT)
@routes.doc(requestBody={"required": True, "content": {"application/octet-stream": {"schema": FILE}}})
@routes.arguments(spec.RecordUploadQuery, location="query")
@routes.response(201, spec.RecordWithSpectrum)
def upload_record(query: dict[str, Any]) -> flask.Response:
    """Upload a record, with the file itself as the body"""
    periods_s = query.pop("periods_s", None)
    if flask.request.mimetype == "multipart/form-data":
        flask.abort(
            415,
            Message("record_sent_as_multipart", "Send the file itself as the body, as with curl --data-binary @FILE."),
        )
    record = records.upload(service(), caller(), flask.request.get_data(cache=False), **query)
    response = _with_spectrum(record, periods_s, 201)
    response.location = flask.url_for(".get_record", record_id=record.summary["id"])
    return response


@routes.route("")
@needs(Permission.READ)
@routes.arguments(spec.RecordQuery, location="query")
@routes.response(200, spec.RecordPage)
def list_records(query: dict[str, Any]) -> flask.Response:
    """List records, oldest first"""
    page = records.list_records(service(), caller(), **query)
    return json_response({"items": [*map(with_signed_receipt, page.items)], "next": page.next})


@routes.route("/<record_id>")
@needs(Permission.READ)
@routes.arguments(spec.SpectrumQuery, location="query")
@routes.response(200, spec.RecordWithSpectrum)
def get_record(query: dict[str, Any], record_id: str) -> flask.Response:
    """Get a record's peaks and response spectrum"""
    return _with_spectrum(records.get_record(service(), caller(), record_id), query.get("periods_s"))


@routes.route("/<record_id>/file")
@needs(Permission.READ)
@routes.response(200, FILE, content_type="application/octet-stream")
def get_record_file(record_id: str) -> flask.Response:
    """Get the file as it was uploaded"""
    digest = records.get_record(service(), caller(), record_id).summary["sha256"]
    return flask.Response(files.read(service().database, digest), mimetype="application/octet-stream")
