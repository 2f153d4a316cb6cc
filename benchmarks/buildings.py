"""Times a shear model, dampers and long histories. Run it as `python -m benchmarks.buildings El_centro_NS.csv`."""

import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click
import numpy as np

from benchmarks import opensees
from benchmarks.frames import further_motion_s, stored_job
from benchmarks.models import FREE_VIBRATION_S, FURTHER_MOTIONS, SCALE, TIME_STEP_S, shear_model
from calc.dynamics.run import shake
from calc.motion import Motion
from rules.engine.json_types import Json
from rules.registry import kinds
from services.foundations.examples import bundled
from services.foundations.settings import Settings
from services.foundations.store.schema import open_database
from services.job_types.analysis.plan import plan
from services.use_cases.context import LOCAL, Service
from services.use_cases.records import get_record, upload

LONGER = 10
FEWER_HISTORIES = ("governing", "none")
SUPPORT_KN_PER_MM = 500


class Case(NamedTuple):
    request: Json
    record_id: str
    further: int = FURTHER_MOTIONS


def stepping_s(request: Json, motion: Motion, record_id: str) -> float:
    """The solver alone, with nothing checked or stored."""
    timing = {"time_step_s": TIME_STEP_S, "free_vibration_s": FREE_VIBRATION_S}
    planned, start = plan(request | timing | {"motions": [{"record": record_id}]}), time.process_time()
    for _ in range(FURTHER_MOTIONS):
        shake(planned.structure, motion, planned.clock)
    return (time.process_time() - start) / FURTHER_MOTIONS


def damped_frame(damper: Json, **placement: float) -> Json:
    frame = bundled("R-R")["frame"]
    for storey in frame["storeys"]:
        storey["braces"] = [{"bay": 2, "member": damper["mark"], **placement}]
    return {"frame": frame, "members": [damper]}


def cases(record_id: str, long_id: str) -> dict[str, Case]:
    rubber = bundled("rubber-40c")["members"][0]
    requests = {
        "Shear model": {"shear_model": shear_model()},
        "R-R": {"frame": bundled("R-R")["frame"]},
        "R-R with rubber dampers": damped_frame(rubber),
        "R-R with rubber dampers on supports": damped_frame(rubber, support_stiffness_kn_per_mm=SUPPORT_KN_PER_MM),
        "R-R with viscous braces": damped_frame(dict(kinds()["viscous_brb"].example)),
    }
    longer = {"free_vibration_s": LONGER * FREE_VIBRATION_S}
    return {
        **{name: Case(request, record_id) for name, request in requests.items()},
        **{f"{name}, long": Case(request | longer, long_id, 2) for name, request in requests.items()},
        **{keep: Case(requests["Shear model"] | {"keep_histories": keep}, record_id) for keep in FEWER_HISTORIES},
    }


@click.command()
@click.argument("el_centro", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(1), default=3)
def main(el_centro: Path, runs: int) -> None:
    """Print a Markdown table of the CPU time of each further motion. EL_CENTRO is the 1940 NS record, in gal."""
    with TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder))
        service = Service(settings, open_database(settings), lambda _queue, _job_id: True)
        record_id = upload(service, LOCAL, el_centro.read_bytes(), unit="gal").summary["id"]
        motion = get_record(service, LOCAL, record_id).motion()
        repeated = "".join(f"{sample!r}\n" for sample in motion.acceleration_m_per_s2.tolist()) * LONGER
        long_id = upload(service, LOCAL, repeated.encode(), unit="m/s2", dt_s=motion.dt_s).summary["id"]

        timed, first_runs = cases(record_id, long_id), {}
        for name, case in timed.items():  # also compiles the solver
            [first_runs[name]] = stored_job(service, case.request, case.record_id, 1)[1]["runs"]
            if first_runs[name]["collapsed"] or not first_runs[name]["converged"]:
                raise click.ClickException(f"{name} ended early, so its time would mean nothing.")
        rounds = [{name: further_motion_s(service, *case) for name, case in timed.items()} for _ in range(runs)]
    ours = {name: median(times[name] for times in rounds) for name in timed}

    theirs = [
        opensees.run_shear_model(shear_model(), motion.scaled(SCALE), TIME_STEP_S, FREE_VIBRATION_S)
        for _ in range(runs)
    ]
    difference = np.abs(first_runs["Shear model"]["peak_drift_rad"] / theirs[0].peak_drift_rad - 1).max()
    if not difference <= 1e-3:
        raise click.ClickException(f"The programs disagree on the shear model's peak drifts by {difference:.3%}.")

    click.echo("| Model | kentei, s | Over bare R-R | Ten times as long, s | Over the short one |\n" + "|---" * 5 + "|")
    for name, short in ours.items():
        if long := ours.get(f"{name}, long"):
            click.echo(f"| {name} | {short:.4f} | {short / ours['R-R']:.1f} | {long:.3f} | {long / short:.1f} |")
    their_s = median(run.cpu_s for run in theirs)
    solver_s = stepping_s(timed["Shear model"].request, motion.scaled(SCALE), record_id)
    click.echo(
        f"\nOpenSees takes {their_s:.3f} s for the shear model, {their_s / ours['Shear model']:.0f} times as long. "
        f"Stepping alone, kentei takes {solver_s:.4f} s, and OpenSees {their_s / solver_s:.0f} times as long. "
        f"Peak drifts differ by {100 * difference:.2g} %."
    )
    for keep in FEWER_HISTORIES:
        click.echo(f"With keep_histories {keep}, the shear model takes {ours[keep]:.4f} s.")


if __name__ == "__main__":
    main()
