"""From the responses of a building to its results and its checks."""

import math
from collections.abc import Iterable, Iterator, Sequence

from calc.dynamics.models import Clock
from calc.dynamics.response import Ending, JointPeaks, Response
from rules.building import KIND, result_types
from rules.building.checks import SETTLING_PERIODS
from rules.building.result_types import RunResponse
from rules.engine.cases import Case, Governing, check_cases, governing_of
from rules.engine.json_types import Json
from rules.engine.listed import Listings
from rules.engine.messages import Argument, Message
from rules.engine.result_types import Judged
from rules.registry import all_kinds
from rules.waivers import Waivers

_COLLAPSED = Message("run.collapsed", "runs[{index}] collapsed at {time} s")
_NOT_CONVERGED = Message("run.not_converged", "runs[{index}] did not converge at {time} s")


def describe_run(response: Response) -> RunResponse:
    residual = response.residual_drift_mm
    return {
        "collapsed": response.ending is Ending.COLLAPSED,
        "converged": response.ending is not Ending.NOT_CONVERGED,
        "ended_at_s": response.ended_at_s,
        "peak_drift_rad": response.peak_drift_rad.tolist(),
        "residual_drift_mm": None if residual is None else residual.tolist(),
        "residual_roof_mm": None if residual is None else float(residual.sum()),
        "peak_shear_kn": response.peak_shear_kn.tolist(),
        "storey_energy_knm": response.storey_energy_knm.tolist(),
        "peak_absolute_acceleration_m_per_s2": response.peak_absolute_acceleration_m_per_s2.tolist(),
        "energy_balance_error": response.energy_balance_error,
        "base": _joint(response.base),
        "beam_joint": [_joint(peaks) for peaks in response.beam_joint],
        "column_head_joint": _joint(response.column_head_joint),
        "brace_tension_kn": [
            _largest(leg.tension_kn for brace in storey for leg in brace) for storey in response.braces
        ],
        "brace_compression_kn": [
            _largest(leg.compression_kn for brace in storey for leg in brace) for storey in response.braces
        ],
    }


def _largest(forces: Iterable[float]) -> float:
    return float(max(filter(math.isfinite, forces), default=0.0))


def _joint(peaks: JointPeaks | None) -> result_types.JointPeaks | None:
    if peaks is None:
        return None
    rotation, cumulative, elongation = map(float, peaks)
    return {"rotation_rad": rotation, "cumulative_rotation_rad": cumulative, "bolt_elongation": elongation}


def breakdown(index: int, run: RunResponse) -> Message | None:
    where: dict[str, Argument] = {"index": index, "time": f"{run['ended_at_s']:.6g}"}
    if run["collapsed"]:
        return _COLLAPSED.filled(**where)
    return None if run["converged"] else _NOT_CONVERGED.filled(**where)


def settled(clock: Clock, first_period_s: float) -> bool:
    return clock.free_vibration_s >= SETTLING_PERIODS * first_period_s


def largest_drifts(model: Json, run: RunResponse) -> tuple[float, float | None]:
    """The largest peak drift and residual drift of the storeys, as angles."""
    residuals = _residuals_rad(model, run)
    return max(run["peak_drift_rad"]), max(residuals) if residuals else None


def _residuals_rad(model: Json, run: RunResponse) -> list[float]:
    """There are none after a breakdown."""
    residuals_mm = run["residual_drift_mm"] or ()
    return [abs(residual) / model["storeys"][storey]["height_mm"] for storey, residual in enumerate(residuals_mm)]


def check_building(
    model: Json,
    limits: Json,
    clock: Clock,
    first_period_s: float,
    runs: Sequence[RunResponse],
    waivers: Waivers,
    listed: Listings | None = None,
) -> Judged:
    kind, subject = all_kinds()[KIND.name], {"p_delta": model["p_delta"], "limits": limits}
    cases = list(_cases(model, clock, first_period_s, runs))
    return check_cases(kind, subject, cases, waivers.reasons(kind, [model.get("mark")]), listed)


def governing_of_building(
    model: Json, limits: Json, clock: Clock, first_period_s: float, runs: Sequence[RunResponse], waivers: Waivers
) -> list[Governing]:
    """It gives one for each run."""
    kind, subject = all_kinds()[KIND.name], {"p_delta": model["p_delta"], "limits": limits}
    cases = list(_cases(model, clock, first_period_s, runs))
    by_run: list[list[Governing]] = [[] for _ in runs]
    found = governing_of(kind, subject, cases, waivers.reasons(kind, [model.get("mark")]))
    for case, governing in zip(cases, found, strict=True):
        by_run[case.place["run"]].append(governing)
    return [Governing.of(storeys) for storeys in by_run]


def _cases(model: Json, clock: Clock, first_period_s: float, runs: Sequence[RunResponse]) -> Iterator[Case]:
    reads_residuals = settled(clock, first_period_s) or any(breakdown(index, run) for index, run in enumerate(runs))
    for index, run in enumerate(runs):
        elongations, residuals = _elongations(model, run), _residuals_rad(model, run)
        for storey, drift in enumerate(run["peak_drift_rad"]):
            observed = {
                "peak_drift_rad": drift,
                "energy_balance_error": abs(run["energy_balance_error"]),
                "steps_per_period": first_period_s / clock.time_step_s,
            }
            if reads_residuals:
                observed["residual_drift_rad"] = residuals[storey] if residuals else math.nan
            if elongations:
                observed["bolt_elongation"] = max((value for at, value in elongations if at == storey), default=0.0)
            # A run that broke down is charged to the storey that had drifted most.
            if not (why := breakdown(index, run)) or not drift < max(run["peak_drift_rad"]):
                yield Case({"run": index, "storey": storey + 1}, observed, why)


def _elongations(model: Json, run: RunResponse) -> list[tuple[int, float]]:
    """The elongation in each group of joints given by numbers, with the index of its storey."""
    top = len(model["storeys"]) - 1
    groups = [(0, model.get("base"), run["base"]), (top, model.get("column_head_joint"), run["column_head_joint"])]
    groups += [
        (index, storey.get("beam_joint"), run["beam_joint"][index]) for index, storey in enumerate(model["storeys"])
    ]
    return [
        (storey, peaks["bolt_elongation"]) for storey, joint, peaks in groups if peaks and "member" not in (joint or ())
    ]
