"""The bundled examples."""

from importlib.resources import files

import orjson

from rules.engine.results import Json
from rules.registry import kinds
from services.jobs.types.base import JobType
from services.jobs.types.check import CHECK


def bundled(name: str) -> Json:
    body: Json = orjson.loads(files(__name__).joinpath(f"{name}.json").read_bytes())
    return body


def demo_requests() -> list[tuple[JobType, Json]]:
    one_of_each = {"title": "One member of each kind", "members": [kind.example for kind in kinds().values()]}
    return [(CHECK, bundled("timber_specimens")), (CHECK, one_of_each)]
