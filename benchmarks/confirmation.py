"""Times the further runs that confirm a pass. Run it as `python -m benchmarks.confirmation El_centro_NS.csv`."""

import time
from pathlib import Path
from statistics import median
from typing import Any

import click

from services.foundations.examples import bundled
from services.scripting import analyze

MODELS = {"timber-braced": "shear_model", "R-R": "frame"}
SCALES = [1 - n / 100 for n in range(10)]
PASSING_RATIO, FAILING_RATIO = 0.8, 1.25  # of the largest peak drift to its limit


def requests(name: str, p_delta: bool, el_centro: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return an analysis that passes with every run repeated, and the same with a limit that it fails."""
    request = bundled(name)
    request[MODELS[name]]["p_delta"] = p_delta
    request["motions"] = [{"file": str(el_centro), "unit": "gal", "scale": scale} for scale in SCALES]
    drift = max(max(run["peak_drift_rad"]) for run in analyze(request)["runs"])  # also compiles the solver
    passing, failing = ({"limits": {"peak_drift_rad": drift / ratio}} for ratio in (PASSING_RATIO, FAILING_RATIO))
    return request | passing, request | failing


def cpu_s(request: dict[str, Any], verdict: str, further_runs: int) -> float:
    start = time.process_time()
    result = analyze(request)
    elapsed = time.process_time() - start
    counts = {len(run["further_runs"]) for run in result["runs"]}
    if (result["verdict"], counts) != (verdict, {further_runs}):
        raise click.ClickException(
            f"Expected {verdict} with {further_runs} further runs, but got {result['verdict']} with {counts}."
        )
    return elapsed


@click.command()
@click.argument("el_centro", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(1), default=5)
def main(el_centro: Path, runs: int) -> None:
    """Print a Markdown table of the CPU time of a pass and of a failure. EL_CENTRO is the 1940 NS record, in gal."""
    click.echo("| Model | `p_delta` | Failing, s | Passing, s | Passing over failing |\n|---|---|---|---|---|")
    for name in MODELS:
        for p_delta in (True, False):
            passing, failing = requests(name, p_delta, el_centro)
            pairs = [(cpu_s(failing, "fail", 0), cpu_s(passing, "pass", 1 if p_delta else 2)) for _ in range(runs)]
            failing_s, passing_s = map(median, zip(*pairs, strict=True))
            setting = "on" if p_delta else "off"
            click.echo(f"| {name} | {setting} | {failing_s:.2f} | {passing_s:.2f} | {passing_s / failing_s:.1f} |")


if __name__ == "__main__":
    main()
