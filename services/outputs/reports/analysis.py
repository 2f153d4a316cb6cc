"""The model, the motions and the response of an analysis."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from api_spec.analyses import AnalysisResult
from calc.motion import Motion
from rules.building.elements import history_column
from rules.building.frame_forces import has_gravity
from rules.engine.result_types import Check, MemberResult
from rules.engine.verdicts import severity
from services.files.histories import Histories, history_name
from services.files.record_summary import spectrum_of, unpack_motion
from services.foundations.errors import NotFound
from services.foundations.language import translator
from services.job_types.analysis.motions import generated_name
from services.outputs.columns import governing_columns
from services.outputs.reports import plots
from services.outputs.reports.input_tables import entries, listed, storey_tables
from services.outputs.reports.sketches import elevation
from services.outputs.reports.subject import Subject

MOST_SPECTRA, MOST_LOOPS = 12, 6


class Loop(NamedTuple):
    mark: str
    check: Check  # whose run and placement are drawn
    plot: Markup
    of_storey: bool


def analysis_section(subject: Subject[AnalysisResult], language: str) -> dict[str, Any]:
    _, request, result = translator(language), subject.request, subject.result
    runs, model = result["runs"], "frame" if "frame" in request else "shear_model"
    inputs = entries(request, result["defaults"], model, "time_step_s", "free_vibration_s", "limits")
    checks = {check["rule"]: check for check in result["checks"]}
    peak, residual = checks["building.peak_drift"], checks["building.residual_drift"]
    heights = np.array([storey["height_mm"] for storey in request[model]["storeys"]], float)
    peaks = np.array([run["peak_drift_rad"] for run in runs], float)
    residuals = np.abs(np.array([run["residual_drift_mm"] or heights * np.nan for run in runs], float)) / heights

    @cache
    def histories(run: int) -> Histories | None:
        content = _if_kept(subject.file, history_name(run))
        return Histories(content) if content else None

    def drift_plot(drifts: Any, check: Check, name: str, label: str) -> Markup:
        limit = inputs.get(f"limits.{name}")
        return plots.drift_plot(drifts, _worst_run(drifts, check), limit and float(limit.text), label, language)

    members = _governing_members(result["members"])
    leading = _worst_run(peaks, peak) or 0
    governing = [leading, *(c["run"] for c in (*result["checks"], *(c for _m, c in members)) if "run" in c)]
    shown = sorted(list(dict.fromkeys([*governing, *range(len(runs))]))[:MOST_SPECTRA])
    kept = histories(leading)
    return {
        "names": subject.presenter.run_names(_),
        "peak_run": _worst_run(peaks, peak),
        "residual_run": _worst_run(residuals, residual),
        "elevation": elevation(request, language),
        "inputs": listed(inputs, _),
        "storey_tables": storey_tables(inputs, _),
        "runs": [
            {**run, "peak": _largest(peaks[index]), "residual": _largest(residuals[index])}
            for index, run in enumerate(runs)
        ],
        "spectra": {run: _spectrum(subject, run, language) for run in shown},
        "peak_plot": drift_plot(peaks, peak, "peak_drift_rad", _("Peak drift (rad)")),
        "residual_plot": drift_plot(residuals, residual, "residual_drift_rad", _("Residual drift (rad)")),
        "columns": _columns(subject, language),
        "unsettled": residual["demand"] is None and bool(np.isfinite(residuals).all()),
        "broken": [index for index, run in enumerate(runs) if run["collapsed"] or not run["converged"]],
        "leading": leading,
        "histories": _histories(kept, language) if kept else [],
        "keeps_none": request.get("keep_histories") == "none",
        "sparse_step_s": kept.step_s if kept and kept.step_s > 1.5 * result["time_step_s"] else None,
        "members": len(members),
        "loops": [
            _loop(member["mark"], check, stored, language)
            for member, check in members[:MOST_LOOPS]
            if (stored := histories(check["run"]))
        ],
    }


def _columns(subject: Subject[AnalysisResult], language: str) -> dict[str, Any] | None:
    if not (storeys := governing_columns(subject.result)):
        return None
    return {
        "rows": [column for storey in storeys for column in storey.distinct],
        "force_plot": plots.column_force_plot(storeys, language),
        "interaction_plot": plots.interaction_plot(storeys, language),
        "has_gravity": has_gravity(subject.request["frame"]),
    }


def _if_kept(fetch: Callable[[str], Any], name: str) -> Any:
    try:
        return fetch(name)
    except (KeyError, NotFound):
        return None


def _largest(values: Any) -> float | None:
    return float(values.max()) if np.isfinite(values).all() else None


def _worst_run(drifts: Any, check: Check) -> int | None:
    """The worst run is that of the stored check, or else the one that drifted most."""
    if check["verdict"] == "fail" or check["demand"] is not None:
        return check.get("run")
    return int(np.nanargmax(drifts)) // drifts.shape[1] if np.isfinite(drifts).any() else None


def _governing_members(members: list[MemberResult]) -> list[tuple[MemberResult, Check]]:
    """List the placed members, worst first, each with the worst of its checks that depend on a run."""
    return [
        (member, max(checks, key=severity))
        for member in sorted(members, key=severity, reverse=True)
        if (checks := [check for check in member["checks"] if "placement" in check])
    ]


def _spectrum(subject: Subject[AnalysisResult], index: int, language: str) -> Markup | None:
    run = subject.result["runs"][index]

    def motion(name: str) -> Motion:
        return subject.record(name).motion() if "record" in run["motion"] else unpack_motion(subject.file(name))

    found = _if_kept(motion, run["motion"].get("record", generated_name(index)))
    if found is None:
        return None
    return plots.spectrum_plot(spectrum_of(found.scaled(run["scale"])), language, subject.result["first_period_s"])


def _histories(stored: Histories, language: str) -> list[Markup]:
    _ = translator(language)
    ground = stored.series("ground_acceleration_m_per_s2")["ground"]
    roof = stored.series("roof_displacement_mm")["roof"]
    return [
        plots.history_plot(ground, stored.step_s, _("Ground accel. (m/s²)"), language),
        plots.history_plot(roof, stored.step_s, _("Roof displ. (mm)"), language),
    ]


def _loop(mark: str, check: Check, stored: Histories, language: str) -> Loop:
    """A joint has no history of its own, so its storey's stands for it."""
    _ = translator(language)
    if of_storey := history_column(check) not in stored.columns.get("member_force_kn", ()):
        column, quantities = f"storey_{check['storey']}", ("drift_rad", "shear_kn")
        labels = _("Storey drift (rad)"), _("Storey shear (kN)")
    else:
        column, quantities = history_column(check), ("member_displacement_mm", "member_force_kn")
        labels = _("Displacement (mm)"), _("Force (kN)")
    imposed, response = (stored.series(quantity)[column] for quantity in quantities)
    return Loop(mark, check, plots.loop_plot(imposed, response, *labels), of_storey)
