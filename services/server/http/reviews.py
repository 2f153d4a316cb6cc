"""The routes of a job's reviews."""

import flask

from api_spec import access as spec
from rules.engine.messages import Message
from services.files.strict_json import read_json
from services.server.http.common import Routes, caller, json_response, needs, service
from services.server.http.jobs import find
from services.server.http.signing import with_signed_receipt
from services.use_cases.access import reviews
from services.use_cases.context import Permission

routes = Routes("reviews", __name__, url_prefix="/v1/jobs/<job_id>/reviews", description="Approve or reject a result")


@routes.route("", methods=["POST"])
@needs(Permission.REVIEW)
@routes.doc(requestBody={"required": True, "content": {"application/json": {"schema": spec.ReviewRequest}}})
@routes.response(201, spec.Review)
def add_review(job_id: str) -> flask.Response:
    """Approve or reject a job that is done"""
    reviews.require_reviewer(caller())
    job = find(job_id)
    if not flask.request.is_json:
        flask.abort(415, Message("json_required", "Content-Type must be application/json."))
    body = read_json(flask.request.get_data(cache=False), service().settings)
    return json_response(with_signed_receipt(reviews.review(service(), caller(), job.id, body)), 201)


@routes.route("")
@needs(Permission.READ)
@routes.response(200, spec.ReviewPage)
def list_reviews(job_id: str) -> flask.Response:
    """List a job's reviews, oldest first"""
    items = map(with_signed_receipt, reviews.reviews_of(service(), find(job_id)))
    return json_response({"items": list(items), "next": None})
