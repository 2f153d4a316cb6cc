"""What a type of job must say about itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import marshmallow as ma

from api_spec.job_types import TypeName
from rules.engine.faults import Fault, InvalidInput
from rules.engine.json_types import Json
from rules.engine.result_types import Result
from rules.registry import coverage
from services.foundations.settings import Settings
from services.job_types.versions import installed
from services.job_types.workspace import Workspace


@dataclass(frozen=True, kw_only=True)
class JobType:
    name: TypeName
    route: str
    summary: str
    queue: str
    requests: Sequence[type[ma.Schema]]  # the forms that its route takes
    results: Sequence[type[Result]]
    validate: Callable[[Any, Workspace], None]  # raises InvalidInput
    compute: Callable[[Json, Workspace], Json]
    kind: str | None = None  # whose rules check the job itself, beside those of its members

    def run(self, body: Json, workspace: Workspace) -> Json:
        result = self.compute(body, workspace)
        return result | coverage({self.kind, *(member["kind"] for member in result["members"])}) | installed()


def limit_length(body: Any, key: str, settings: Settings, limit: str) -> None:
    """Refuse an overlong list before any of its entries is looked at."""
    items = body.get(key) if isinstance(body, dict) else None
    if isinstance(items, list) and len(items) > getattr(settings, limit):
        raise InvalidInput([Fault(key, f"has {len(items):,} entries, over the limit of {settings.describe(limit)}")])
