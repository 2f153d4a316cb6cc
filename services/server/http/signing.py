"""Signs the receipts that the server hands out."""

from collections.abc import Mapping
from typing import Any

import flask

from rules.engine.json_types import Json
from services.use_cases.audit.signing import RECEIPT, Signer


def signer() -> Signer:
    current: Signer = flask.current_app.extensions["signer"]
    return current


def with_signed_receipt(body: Mapping[str, Any]) -> Json:
    return {**body, "receipt": signer().sign(RECEIPT, body["receipt"])}
