"""Signs the receipts that the server hands out."""

import flask

from rules.engine.json_types import Json
from services.use_cases.audit.signing import RECEIPT, Signer


def signer() -> Signer:
    current: Signer = flask.current_app.extensions["signer"]
    return current


def with_signed_receipt(body: Json) -> Json:
    return body | {"receipt": signer().sign(RECEIPT, body["receipt"])}
