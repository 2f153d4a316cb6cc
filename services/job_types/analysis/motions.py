"""The ground motions of an analysis: uploaded or generated, and scaled."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache

from calc import synthetic
from calc.dynamics.models import Clock
from calc.motion import Motion
from rules.building.result_types import Ground, Shaking
from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message
from services.files.directions import is_vertical_component, mentions_only_vertical
from services.files.record_summary import RecordSummary, keeps_its_sign, pack_motion, unpack_motion
from services.foundations.errors import CannotCompute, NotFound
from services.job_types.workspace import Workspace

Records = Callable[[str], tuple[Motion, RecordSummary]]  # by id

_PEAKS = ("pgv_cm_per_s", "pga_m_per_s2")
_CANNOT_FIT = Message(
    "motion.cannot_generate",
    "motions[{index}]: no ground motion could be fitted to this spectrum. The last attempt gave {ratio} times the "
    "target at {period} s. Smooth the sharp peaks, dips and steep slopes of the spectrum, or upload a record",
)


def motion_faults(motions: Sequence[Json], clock: Clock, workspace: Workspace) -> Iterator[Fault]:
    settings, record = workspace.settings, cache(workspace.record)
    for index, motion in enumerate(motions):
        path, duration_s = f"motions[{index}]", synthetic.DURATION_S
        if "record" in motion:
            try:
                summary = record(motion["record"]).summary
            except NotFound:
                yield Fault(f"{path}.record", Message("motion.unknown_record", "is not the id of an uploaded record"))
                continue
            duration_s = (summary["points"] + 1) * summary["dt_s"]
            for peak in _PEAKS:
                if peak in motion and not _peaks(summary)[peak] > 1e-12:
                    yield Fault(
                        f"{path}.{peak}",
                        Message(
                            "motion.zero_peak", "cannot be reached by scaling, because this peak of the record is 0"
                        ),
                    )
        steps = (duration_s + clock.free_vibration_s) / clock.time_step_s
        if steps > settings.max_steps + 1e-6:
            limit = settings.describe("max_steps")
            yield Fault(
                path,
                Message(
                    "motion.too_many_steps",
                    "takes {count} steps with this time_step_s and free_vibration_s, over {limit}",
                    count=f"{steps:,.0f}",
                    limit=limit,
                ),
            )


def generated_name(run: int) -> str:
    return f"runs/{run}/motion.f8"


def records_of(workspace: Workspace) -> Records:
    """A record is often run at several scales, and again to confirm a pass, so the latest few stay in memory."""

    @lru_cache(maxsize=8)
    def read(record_id: str) -> tuple[Motion, RecordSummary]:
        record = workspace.record(record_id)
        return record.motion(), record.summary

    return read


def ground_motion(run: int, request: Json, workspace: Workspace, records: Records) -> tuple[Motion, Shaking]:
    """The scaled motion, and what its run says about it."""
    if "record" in request:
        motion, summary = records(request["record"])
        name = summary["name"] or f"record {request['record'][:8]}"
        vertical = _is_vertical(summary, name)
    else:
        motion, spectrum = _generated(run, request["synthetic"], workspace), request["synthetic"]["spectrum"]
        name = f"{spectrum if isinstance(spectrum, str) else 'spectrum'} #{request['synthetic']['seed']}"
        summary, vertical = _summary_of(motion, name), False
    peaks, component, declared = _peaks(summary), summary["component"], summary["declared_pgv_cm_per_s"]
    scale = next((request[peak] / peaks[peak] for peak in _PEAKS if peak in request), request.get("scale", 1.0))
    ground: Ground = {
        "name": f"{name} ({component})" if component else name,
        "component": component,
        "vertical": vertical,
        "keeps_its_sign": keeps_its_sign(motion.acceleration_m_per_s2),
        "points": motion.points,
        "dt_s": motion.dt_s,
        "duration_s": motion.points * motion.dt_s,
        "pga_m_per_s2": peaks["pga_m_per_s2"] * scale,
        "pgv_cm_per_s": peaks["pgv_cm_per_s"] * scale,
        "computed_pgv_cm_per_s": summary["pgv_cm_per_s"] * scale,
        "declared_pgv_cm_per_s": declared and declared * scale,
    }
    return motion.scaled(scale), {"motion": request, "scale": scale, "ground": ground}


def _summary_of(motion: Motion, name: str) -> RecordSummary:
    return {
        "name": name,
        "format": "generated",
        "component": None,
        "points": motion.points,
        "dt_s": motion.dt_s,
        "pga_m_per_s2": motion.pga_m_per_s2,
        "pgv_cm_per_s": motion.pgv_cm_per_s,
        "declared_pgv_cm_per_s": None,
    }


def _is_vertical(summary: RecordSummary, name: str) -> bool:
    """A record that 0.1.0 stored does not say, and neither does a file with no title. Its names may."""
    if summary.get("vertical"):
        return True
    return is_vertical_component(summary["component"]) if summary["component"] else mentions_only_vertical(name)


def _peaks(summary: RecordSummary) -> dict[str, float]:
    pgv = summary["declared_pgv_cm_per_s"] or summary["pgv_cm_per_s"]
    return {"pgv_cm_per_s": pgv, "pga_m_per_s2": summary["pga_m_per_s2"]}


def _generated(run: int, request: Json, workspace: Workspace) -> Motion:
    """Its samples are kept with the job, and a replay finds them there."""
    name, target = generated_name(run), request["spectrum"]
    if name not in workspace.files:
        try:
            table = target if isinstance(target, str) else (target["periods_s"], target["psa_m_per_s2"])
            workspace.files[name] = pack_motion(synthetic.generate(table, request["seed"]))
        except synthetic.CannotFit as error:
            raise CannotCompute(
                _CANNOT_FIT.filled(index=run, ratio=f"{error.ratio:.3g}", period=f"{error.period_s:.3g}")
            ) from None
    return unpack_motion(workspace.files[name])
