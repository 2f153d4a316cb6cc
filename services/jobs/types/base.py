"""What a type of job must say about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

import marshmallow as ma

from rules.engine.results import Json
from rules.engine.values import Fault, InvalidInput
from rules.registry import pack_versions
from services.jobs.workspace import Workspace
from services.settings import Settings


@dataclass(frozen=True)
class JobType:
    name: str
    route: str
    summary: str
    queue: str
    request: type[ma.Schema]
    result: type[ma.Schema]
    validate: Callable[[Any, Workspace], None]  # raises InvalidInput
    compute: Callable[[Json, Workspace], Json]
    other_requests: tuple[type[ma.Schema], ...] = ()  # further forms that the same route takes
    other_results: tuple[type[ma.Schema], ...] = ()

    def run(self, body: Json, workspace: Workspace) -> Json:
        return self.compute(body, workspace) | {"engine_version": engine_version(), "packs": pack_versions()}


@cache
def engine_version() -> str:
    return version("kentei")


def limit_length(body: Any, key: str, settings: Settings, limit: str) -> None:
    """Refuse an overlong list before any of its entries is looked at."""
    items = body.get(key) if isinstance(body, dict) else None
    if isinstance(items, list) and len(items) > getattr(settings, limit):
        raise InvalidInput([Fault(key, f"has {len(items):,} entries, over the limit of {settings.describe(limit)}")])
