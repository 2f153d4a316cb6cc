"""What a sheet, a page or an export is about."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rules.engine.json_types import Json
from services.files.record_summary import Record

if TYPE_CHECKING:
    from services.foundations.store.jobs import Job


@dataclass(frozen=True)
class Subject:
    """A job that was computed locally has no `job`, receipt or reviews."""

    type: str
    request: Json
    result: Json
    file: Callable[[str], bytes]
    record: Callable[[str], Record]
    job: "Job | None" = None
    receipt: Json | None = None
    reviews: Sequence[Json] = ()

    @property
    def section(self) -> str:
        """The name of its own section: the type's, but a sizing has two forms."""
        return "inverse_design" if "feasible" in self.result else self.type
