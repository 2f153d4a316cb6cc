"""An analysis shows its runs and the checks of its building before its members."""

from typing import TYPE_CHECKING, Any

from api_spec.analyses import AnalysisResult
from services.outputs.findings import Examined
from services.outputs.presenters.base import Facts, Gettext, Presenter
from services.outputs.reports.subject import Subject
from services.outputs.run_names import RunNames

if TYPE_CHECKING:
    from rich.console import Console

    from services.outputs.reports.working import Working

_BUILDING_FIGURES = (
    "total_weight_kn",
    "first_period_s",
    "period_over_height_s_per_m",
    "yield_base_shear_ratio",
    "first_mode_damping_ratio",
)
_GROUND_FIGURES = (
    "name",
    "pga_m_per_s2",
    "computed_pgv_cm_per_s",
    "declared_pgv_cm_per_s",
    "duration_s",
    "spectral_acceleration_m_per_s2",
)
_COLUMN_FIGURES = ("compression_kn", "compressive_strength_kn", "tension_kn", "squash_load_kn", "interaction")


class AnalysisPresenter(Presenter[AnalysisResult]):
    template = "reports/analysis.html"
    key_figures = "reports/key_figures.html"
    has_building = True

    @staticmethod
    def title(_: Gettext) -> str:
        return _("Analysis")

    def run_names(self, _: Gettext = str) -> RunNames:
        return RunNames(self.result["runs"], _)

    def own_findings(self) -> Examined:
        return self.result

    def print(self, out: "Console", details: bool = False) -> None:
        from services.outputs.terminal.analysis import print_runs

        print_runs(out, self.result, self.run_names())
        super().print(out, details)

    def section(self, subject: Subject[AnalysisResult], language: str) -> dict[str, Any]:
        from services.outputs.reports.analysis import analysis_section

        return analysis_section(subject, language)

    def building_working(self) -> "Working":
        from services.outputs.reports.working import building_working

        return building_working(self.request, self.result["checks"], self.result["defaults"])

    def facts(self) -> Facts:
        figures = {name: self.result.get(name) for name in _BUILDING_FIGURES}
        for number, run in enumerate(self.result["runs"], 1):
            figures |= {f"run_{number}.{name}": run["ground"].get(name) for name in _GROUND_FIGURES}
        for column in self.result.get("columns", ()):
            place = f"storey_{column['storey']}.column_{column['line']}"
            figures |= {f"{place}.{name}": column.get(name) for name in _COLUMN_FIGURES}
        return Facts(figures=figures)


PRESENTER = AnalysisPresenter
