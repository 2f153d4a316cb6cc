"""What a sheet, a page or an export is about."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from api_spec.trail import UnsignedReceipt, UnsignedReview
from rules.engine.json_types import Json
from rules.engine.result_types import Result
from services.files.record_summary import Record
from services.outputs.presenters import presenter_of
from services.outputs.presenters.base import Presenter

if TYPE_CHECKING:
    from services.foundations.store.jobs import Job

R_co = TypeVar("R_co", bound=Result, covariant=True)


@dataclass(frozen=True)
class Subject(Generic[R_co]):
    """A job that was computed locally has no `job`, receipt or reviews."""

    type: str
    request: Json
    result: R_co
    file: Callable[[str], bytes]
    record: Callable[[str], Record]
    job: "Job | None" = None
    receipt: UnsignedReceipt | None = None
    reviews: Sequence[UnsignedReview] = ()

    @cached_property
    def presenter(self) -> Presenter[Any]:
        return presenter_of(self.type, self.request, self.result)
