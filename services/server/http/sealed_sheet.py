"""The answer that is a sheet with its evidence."""

import flask

from services.outputs.reports.of_job import sheet_and_evidence
from services.outputs.reports.sheet import POLICY
from services.server.http.common import caller, service
from services.server.http.signing import signer
from services.use_cases.audit.seal import sealed


def sealed_sheet(job_id: str, language: str, mark: str | None) -> flask.Response:
    """It is a download, since a browser that saves an open page may rewrite it."""
    sheet, evidence = sheet_and_evidence(service(), caller(), signer(), job_id, language, mark)
    headers = {"Content-Security-Policy": POLICY, "Content-Disposition": f"attachment; filename=sheet-{job_id}.html"}
    response = flask.Response(sealed(sheet, evidence, signer()), mimetype="text/html", headers=headers)
    response.call_on_close(evidence.close)
    return response
