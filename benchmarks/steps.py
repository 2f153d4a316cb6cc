"""Time and memory as a run gains steps. Run it as `python -m benchmarks.steps El_centro_NS.csv`."""

from pathlib import Path

import click
import orjson

from benchmarks.support import FAILING, serving
from services.foundations.examples import bundled

MOTIONS = 10


@click.command()
@click.argument("el_centro", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(el_centro: Path) -> None:
    """Print a Markdown table for R-R, from POST to stored result. EL_CENTRO is the 1940 NS record, in gal."""
    click.echo("| Time step, s | Stored, s | CPU, s | Peak, MB |\n|---|---|---|---|")
    with serving() as server:
        answer = server.request("/v1/records?unit=gal", el_centro.read_bytes(), {"Content-Type": "text/plain"})
        motions = [{"record": orjson.loads(answer)["id"], "scale": 3 - n / 100} for n in range(MOTIONS)]
        request = {"frame": bundled("R-R")["frame"], "motions": motions} | FAILING
        server.time_job("/v1/analyses", request | {"time_step_s": 0.01})  # loads the solver
        for step_s in (0.005, 0.0005):
            server.forget_peak()
            timing = server.time_job("/v1/analyses", request | {"time_step_s": step_s})
            click.echo(f"| {step_s} | {timing.stored_s:.2f} | {timing.cpu_s:.2f} | {timing.peak_mb:.0f} |")


if __name__ == "__main__":
    main()
