"""The routes of an auditor: the public key, a job's evidence, and its replay."""

import os

import flask

from api_spec import audit as spec
from services.server.http.common import Routes, caller, json_response, needs, service
from services.server.http.signing import signer, with_signed_receipt
from services.use_cases.context import Permission
from services.use_cases.jobs.evidence import evidence_of
from services.use_cases.jobs.replay import replay

routes = Routes("evidence", __name__, url_prefix="/v1", description="Get signed evidence of a job, or compute it again")


@routes.route("/audit/public-key")
@needs(None)
@routes.response(200, spec.PublicKey)
def get_public_key() -> flask.Response:
    """Get the key that verifies receipts and evidence"""
    key = signer().public
    return json_response({"algorithm": "Ed25519", "key_id": key.id, "public_key": key.pem})


@routes.route("/jobs/<job_id>/evidence")
@needs(Permission.READ)
@routes.arguments(spec.EvidenceQuery, location="query")
@routes.response(200, spec.Evidence)
def get_evidence(query: dict[str, str], job_id: str) -> flask.Response:
    """Get one signed file with the job's input, result and files, and the project's audit trail

    If the audit trail is broken, nothing is signed and the answer is 409.
    """
    spool = evidence_of(service(), caller(), signer(), job_id, query.get("histories") == "true")
    name = f"evidence-{job_id}.json"
    response = flask.send_file(spool, "application/json", as_attachment=True, download_name=name, conditional=False)
    response.content_length = os.fstat(spool.fileno()).st_size
    return response


@routes.route("/jobs/<job_id>/replay", methods=["POST"])
@needs(Permission.AUDIT)
@routes.response(200, spec.Replay)
def replay_job(job_id: str) -> flask.Response:
    """Compute a job again with the current rules, and compare with the stored result

    The stored job does not change. If it is not `done`, the answer is 409.
    """
    return json_response(with_signed_receipt(replay(service(), caller(), job_id)))
