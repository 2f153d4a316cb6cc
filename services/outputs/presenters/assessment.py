"""An assessment shows its cases, the checks of its building and its elements, with its members."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, cast

from api_spec.assessments import AssessmentResult
from api_spec.schedules import ScheduleFindings
from services.outputs.findings import Examined
from services.outputs.presenters.base import Facts, Gettext, Presenter
from services.outputs.reports.subject import Subject

if TYPE_CHECKING:
    from rich.console import Console

    from services.outputs.reports.working import Working


class AssessmentPresenter(Presenter[AssessmentResult]):
    template = "reports/assessment.html"
    key_figures = "reports/assessed_cases.html"
    has_building = True

    @staticmethod
    def title(_: Gettext) -> str:
        return _("Assessment")

    def own_findings(self) -> Examined:
        return cast(Examined, self.result)  # its checks have the name of a storey, where others have its number

    def schedule(self) -> ScheduleFindings | None:
        return self.result.get("schedule")

    def print(self, out: "Console", details: bool = False) -> None:
        from services.outputs.terminal.assessment import print_assessment

        print_assessment(out, self.result, self.own_findings(), details)
        super().print(out, details)

    def section(self, subject: Subject[AssessmentResult], language: str) -> dict[str, Any]:
        from services.outputs.reports.assessment import assessment_section

        return assessment_section(subject, language)

    def building_working(self) -> "Working":
        from services.outputs.reports.working import building_working

        return building_working(self.request, self.own_findings()["checks"], self.result["defaults"])

    def facts(self) -> Facts:
        result = self.result
        figures: dict[str, object] = {
            "source": self.request.get("source"),
            "elements": len(result["elements"]),
            "unmapped": len(result["unmapped"]),
        }
        for number, case in enumerate(result["cases"], 1):
            figures[f"case_{number}.name"] = case["name"]
            figures[f"case_{number}.peak_drift_rad"] = max(case["peak_drift_rad"].values(), default=None)
            figures[f"case_{number}.residual_drift_rad"] = max(case["residual_drift_rad"].values(), default=None)
        return Facts(figures=figures)

    def exported_elements(self) -> Iterable[Mapping[str, object]]:
        """An element that no member covers has only its id."""
        for element in self.result["elements"]:
            names = {"element": element["id"], "mark": element["member"]}
            yield names | {name: value for name, value in element.items() if name not in ("id", "member")}
        yield from ({"element": name, "verdict": "not_checked"} for name in self.result["unmapped"])


PRESENTER = AssessmentPresenter
