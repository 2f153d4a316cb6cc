"""What the terminal, the sheet, the page and the exports ask of a type of job.

Rich and Matplotlib are slow to import, so a presenter imports them only in the method that needs them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from api_spec.schedules import ScheduleFindings
from rules.engine.json_types import Json
from rules.engine.result_types import MemberResult, Result
from services.outputs.findings import Examined
from services.outputs.run_names import NO_RUNS, RunNames

if TYPE_CHECKING:
    from rich.console import Console

    from services.outputs.reports.subject import Subject
    from services.outputs.reports.working import Working

R = TypeVar("R", bound=Result)
Gettext = Callable[[str], str]


class Facts(NamedTuple):
    """A type adds these items to the summary of an export. An item whose value is None is left out."""

    search: Mapping[str, object] = {}  # after the counts of members
    answer: Mapping[str, object] = {}  # after the type
    figures: Mapping[str, object] = {}  # after the counts of warnings


class Presenter(ABC, Generic[R]):
    """The defaults show a result's members and its verdict, so a simple type gives only its title."""

    template: ClassVar[str | None] = None  # its own section of the sheet and the page, filled by `section`
    key_figures: ClassVar[str | None] = None  # a template that stands above the checks
    section_first: ClassVar[bool] = False  # on the page, its section stands above the members
    has_checks: ClassVar[bool] = True
    has_building: ClassVar[bool] = False  # `own_findings` are those of a building
    lists_candidates: ClassVar[bool] = False  # its members are alternatives that share one mark

    def __init__(self, request: Json, result: R) -> None:
        self.request, self.result = request, result

    @staticmethod
    @abstractmethod
    def title(_: Gettext) -> str:
        """Name the type for the pages."""

    @staticmethod
    def edit_label(_: Gettext) -> str | None:
        """Name the button that opens a member in the form of a check. With None there is no button."""
        return None

    @classmethod
    def for_request(cls, request: Json) -> "type[Presenter[Any]]":
        """Choose the presenter, where the type takes requests of several shapes."""
        return cls

    @staticmethod
    def given_members(request: Json) -> list[Json]:
        members: list[Json] = request.get("members", [])
        return members

    def checked_members(self) -> list[Json]:
        """Give the input of each of the result's `members`, in the same order."""
        return self.given_members(self.request)

    @cached_property
    def members(self) -> list[MemberResult]:
        """These are the result's `members`, as sheets, pages and exports show them."""
        return self.result["members"]

    def run_names(self, _: Gettext = str) -> RunNames:
        return NO_RUNS

    def own_findings(self) -> Examined:
        """Give the checks and warnings that belong to no member."""
        return {"checks": [], "warnings": []}

    def schedule(self) -> ScheduleFindings | None:
        """Give what was noticed in the schedule that the members came from."""
        return None

    def job_findings(self) -> Examined:
        """Give `own_findings` together with the checks of the schedule."""
        own, schedule = self.own_findings(), self.schedule()
        return {"checks": [*own["checks"], *(schedule["checks"] if schedule else ())], "warnings": own["warnings"]}

    def print(self, out: "Console", details: bool = False) -> None:
        from services.outputs.terminal.members import print_judgement

        print_judgement(out, self.result, self.job_findings(), details, self.schedule(), self.run_names())

    def section(self, subject: "Subject[R]", language: str) -> Mapping[str, Any]:
        """Give the values that `template` reads as `section`."""
        return {}

    def building_working(self) -> "Working | None":
        """Work the building's own checks for the sheet."""
        return None

    def facts(self) -> Facts:
        return Facts()

    def exported_elements(self) -> Iterable[Mapping[str, object]] | None:
        """Give a row for each element of another program. With None, an export has no such table."""
        return None
