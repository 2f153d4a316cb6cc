"""Times frames in kentei and in OpenSeesPy. Run it as `python -m benchmarks.frames El_centro_NS.csv`."""

import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
import numpy as np
import orjson

from benchmarks import opensees
from benchmarks.models import FREE_VIBRATION_S, FURTHER_MOTIONS, SCALE, TIME_STEP_S, chevron_frame, large_frame
from benchmarks.support import FAILING, serving
from rules.engine.json_types import Json
from services.foundations.examples import bundled
from services.foundations.settings import Settings
from services.foundations.store.schema import open_database
from services.job_types.analysis import ANALYSIS
from services.use_cases.context import LOCAL, Service
from services.use_cases.jobs.documents import result_of
from services.use_cases.jobs.execute import execute
from services.use_cases.jobs.find import get_job
from services.use_cases.jobs.submit import submit
from services.use_cases.records import get_record, upload

# Of peak drifts. OpenSees's gap material keeps up to a step's rotation as slack, which a wedge does not.
TOLERANCES = {"R-R": 1e-4, "N-W": 0.03, "large": 1e-3, "chevron": 1e-3}
COLUMNS = ("Frame", "Unknowns", "Drifts differ by", "OpenSees, s", "kentei, s", "Times faster")


def frame_named(name: str) -> Json:
    made = {"large": large_frame, "chevron": chevron_frame}
    frame: Json = made[name]() if name in made else bundled(name)["frame"]
    return frame


def unknowns(frame: Json) -> int:
    """A floor has a sway, and each node has two more. Every brace here is a chevron, which adds a node."""
    return sum(1 + 2 * (len(frame["bays_mm"]) + 1 + len(storey.get("braces", ()))) for storey in frame["storeys"])


def stored_job(service: Service, request: Json, record_id: str, motions: int) -> tuple[float, Json]:
    """The CPU time of all threads from the request to the stored result and histories, and that result."""
    start = time.process_time()
    # The store keeps equal files once, so no two motions of the whole benchmark may be quite alike.
    scales = SCALE * (1 + 1e-7 * np.random.default_rng().random(motions))
    body = {"time_step_s": TIME_STEP_S, "free_vibration_s": FREE_VIBRATION_S} | request | FAILING
    body["motions"] = [{"record": record_id, "scale": scale} for scale in scales.tolist()]
    job = submit(service, LOCAL, ANALYSIS, body)
    execute(service, job.id)
    cpu_s = time.process_time() - start
    result = orjson.loads(result_of(service, get_job(service, LOCAL, job.id)))
    if any(run["further_runs"] for run in result["runs"]):
        raise click.ClickException("The analysis was run again, so its time is not that of one run for each motion.")
    return cpu_s, result


def further_motion_s(service: Service, request: Json, record_id: str, further: int = FURTHER_MOTIONS) -> float:
    one, many = (stored_job(service, request, record_id, motions)[0] for motions in (1, 1 + further))
    return (many - one) / further


def compare(service: Service, name: str, record_id: str, runs: int) -> list[str]:
    frame = frame_named(name)
    motion = get_record(service, LOCAL, record_id).motion().scaled(SCALE)
    ours = stored_job(service, {"frame": frame}, record_id, 1)[1]  # also compiles the solver
    their_s, our_s = [], []
    for _ in range(runs):
        theirs = opensees.run(frame, motion, TIME_STEP_S, FREE_VIBRATION_S)
        difference = np.abs(ours["runs"][0]["peak_drift_rad"] / theirs.peak_drift_rad - 1).max()
        if not (difference <= TOLERANCES[name] and abs(ours["first_period_s"] / theirs.first_period_s - 1) < 1e-6):
            raise click.ClickException(
                f"The programs disagree on {name}: peak drifts by {difference:.3%}, and the first periods are "
                f"{ours['first_period_s']} s and {theirs.first_period_s} s."
            )
        their_s.append(theirs.cpu_s)
        our_s.append(further_motion_s(service, {"frame": frame}, record_id))
    return [
        name,
        str(unknowns(frame)),
        f"{100 * difference:.2g} %",
        f"{median(their_s):.2f}",
        f"{median(our_s):.4f}",
        f"{median(their_s) / median(our_s):.0f}",
    ]


def memory(motions: int) -> str:
    requests = [{"synthetic": {"spectrum": "jp_level_2", "seed": seed}} for seed in range(motions)]
    with serving() as server:
        timing = server.time_job("/v1/analyses", bundled("N-W") | FAILING | {"motions": requests})
    return (
        f"N-W under {motions} generated motions: {timing.stored_s:.0f} s; the server peaks at {timing.peak_mb:.0f} MB."
    )


@click.command()
@click.argument("el_centro", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--frame", "names", multiple=True, type=click.Choice(list(TOLERANCES)), default=list(TOLERANCES))
@click.option("--runs", type=click.IntRange(1), default=3)
@click.option("--motions", type=click.IntRange(0), default=200, help="Of the job whose memory is measured; 0 skips it.")
def main(el_centro: Path, names: tuple[str, ...], runs: int, motions: int) -> None:
    """Print a Markdown table of the CPU time of each further motion. EL_CENTRO is the 1940 NS record, in gal."""
    click.echo(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    with TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder))
        service = Service(settings, open_database(settings), lambda _queue, _job_id: True)
        record_id = upload(service, LOCAL, el_centro.read_bytes(), unit="gal").summary["id"]
        for name in names:
            click.echo(f"| {' | '.join(compare(service, name, record_id, runs))} |")
    if motions:
        click.echo(f"\n{memory(motions)}")


if __name__ == "__main__":
    main()
