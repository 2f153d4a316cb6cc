"""The drifts, the elements and the loops of an assessment."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from api_spec.assessments import AssessedElement, AssessmentResult, BuildingCheck
from services.files.histories import Histories
from services.files.uploads import LOOPS
from services.foundations.language import translator
from services.job_types.assessment.loops import GIVEN
from services.outputs.elements import by_storey
from services.outputs.reports import plots
from services.outputs.reports.cyclic_test import series_labels
from services.outputs.reports.subject import Subject


class StoreyDrift(NamedTuple):
    """The largest drift of a storey, and the case that has it."""

    rad: float
    case: str


class Loop(NamedTuple):
    element: AssessedElement
    plot: Markup


def assessment_section(subject: Subject[AssessmentResult], language: str) -> dict[str, Any]:
    _, result = translator(language), subject.result
    checks = {check["rule"]: check for check in result["checks"]}
    storeys, names = result["storeys"], [case["name"] for case in result["cases"]]
    peaks = _table([case["peak_drift_rad"] for case in result["cases"]], storeys)
    residuals = _table([case["residual_drift_rad"] for case in result["cases"]], storeys)

    def drift_plot(drifts: Any, check: BuildingCheck, label: str) -> Markup | None:
        if not np.isfinite(drifts).any():
            return None
        worst = int(np.nanargmax(drifts)) // len(storeys)
        return plots.drift_plot(drifts, worst, check["capacity"], label, language, (_("All cases"), _("Worst case")))

    peak, residual = checks["building.peak_drift"], checks["building.residual_drift"]
    groups = by_storey(result)
    return {
        "peak_plot": drift_plot(peaks, peak, _("Peak drift (rad)")),
        "residual_plot": drift_plot(residuals, residual, _("Residual drift (rad)")),
        "limits": (peak["capacity"], residual["capacity"]),
        "storeys": list(zip(storeys, _largest(peaks, names), _largest(residuals, names), strict=True)),
        "elements": groups,
        "loops": list(_loops(subject, language)),
    }


def _table(cases: Sequence[dict[str, float]], storeys: Sequence[str]) -> Any:
    """It has a row for each case and a column for each storey."""
    rows = [[drifts.get(name, math.nan) for name in storeys] for drifts in cases]
    return np.array(rows, float).reshape(len(cases), len(storeys))


def _largest(drifts: Any, cases: Sequence[str]) -> Iterator[StoreyDrift | None]:
    for column in drifts.T:
        known = np.isfinite(column).any()
        yield StoreyDrift(float(np.nanmax(column)), cases[int(np.nanargmax(column))]) if known else None


def _loops(subject: Subject[AssessmentResult], language: str) -> Iterator[Loop]:
    _, stored = translator(language), Histories(subject.file(LOOPS))
    labels = series_labels(_)
    for index, (imposed, response, *_others) in stored.columns.items():
        series = stored.series(index)
        given = plots.Overlay(series[GIVEN], _("Imported"), _("kentei's model")) if GIVEN in series else None
        plot = plots.loop_plot(series[imposed], series[response], labels[imposed], labels[response], given)
        yield Loop(subject.result["elements"][int(index)], plot)
