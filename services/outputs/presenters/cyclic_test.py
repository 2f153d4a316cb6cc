"""A cyclic test shows its loops and cycles with its one member."""

from typing import TYPE_CHECKING, Any

from api_spec.cyclic_tests import CyclicTestResult
from rules.engine.json_types import Json
from services.outputs.presenters.base import Gettext, Presenter
from services.outputs.reports.subject import Subject

if TYPE_CHECKING:
    from rich.console import Console


class CyclicTestPresenter(Presenter[CyclicTestResult]):
    template = "reports/cyclic_test.html"

    @staticmethod
    def title(_: Gettext) -> str:
        return _("Cyclic test")

    @staticmethod
    def given_members(request: Json) -> list[Json]:
        return [request["member"]]

    def print(self, out: "Console", details: bool = False) -> None:
        from services.outputs.terminal.cyclic_test import print_cycles

        print_cycles(out, self.result, details)
        super().print(out, details)

    def section(self, subject: Subject[CyclicTestResult], language: str) -> dict[str, Any]:
        from services.outputs.reports.cyclic_test import cyclic_test_section

        return cyclic_test_section(subject, language)


PRESENTER = CyclicTestPresenter
