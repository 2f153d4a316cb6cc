"""Times the same work on this checkout and on an earlier release, in turns.

Run it as `python -m benchmarks.beside_release ../kentei-0.1.0 El_centro_NS.csv`, with that release checked out there.
"""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from random import random
from statistics import median

import click
import orjson

from benchmarks import sizing
from benchmarks.checks import draw
from benchmarks.models import FREE_VIBRATION_S, SCALE, TIME_STEP_S, shear_model
from benchmarks.service import loads_side_by_side
from benchmarks.startup import first_analysis_s
from benchmarks.support import FAILING, THIS_CHECKOUT, Server, serving
from benchmarks.varied_braces import failing_braces, varied_braces
from rules.engine.json_types import Json

Work = Callable[[Server], float]  # does the work once, and gives the server's CPU time

REPEATS = 100  # of a small piece of work, since the kernel counts CPU time in hundredths of a second


def job(route: str, body: Json) -> Work:
    return lambda server: server.time_job(route, body).cpu_s


def check(members: list[Json], **options: bool) -> Work:
    return job("/v1/checks", {"members": members, **options})


def one_brace() -> Work:
    bodies = [orjson.dumps({"members": [brace]}) for brace in draw("timber_brb", REPEATS)]

    def work(server: Server) -> float:
        start = server.cpu_s()
        for body in bodies:
            if orjson.loads(server.request("/v1/checks", body, {"Prefer": "wait=30"}))["status"] != "done":
                raise RuntimeError("A check did not end while its request waited.")
        return (server.cpu_s() - start) / REPEATS

    return work


def xlsx_export() -> Work:
    body = {"members": draw("timber_brb", 10_000)}

    def work(server: Server) -> float:
        job_id, start = server.time_job("/v1/checks", body).job_id, server.cpu_s()
        server.request(f"/v1/jobs/{job_id}/export?format=xlsx")
        return server.cpu_s() - start

    return work


def further_run(el_centro: Path) -> Work:
    model = {"shear_model": shear_model(), "time_step_s": TIME_STEP_S, "free_vibration_s": FREE_VIBRATION_S} | FAILING

    def work(server: Server) -> float:
        answer = server.request("/v1/records?unit=gal", el_centro.read_bytes(), {"Content-Type": "text/plain"})
        record = orjson.loads(answer)["id"]

        def cpu_s(runs: int) -> float:
            # The store keeps equal files once, so no two motions may be quite alike.
            motions = [{"record": record, "scale": SCALE * (1 + 1e-7 * random())} for _ in range(runs)]
            return server.time_job("/v1/analyses", model | {"motions": motions}).cpu_s

        cpu_s(1)  # loads the solver
        return (cpu_s(1 + REPEATS) - cpu_s(1)) / REPEATS

    return work


def server_cpu_s(checkouts: Sequence[Path], work: Work, runs: int) -> list[float]:
    warming = check(draw("timber_brb", 20))
    with ExitStack() as running:
        servers = [running.enter_context(serving(checkout)) for checkout in checkouts]
        for server in servers:
            warming(server)
        rounds = [[work(server) for server in servers] for _ in range(runs)]
    return [median(times) for times in zip(*rounds, strict=True)]


def rows(checkouts: Sequence[Path], el_centro: Path, runs: int) -> dict[str, Callable[[], Sequence[float]]]:
    """Each row's title, with the function that gives a time for each checkout."""

    def cpu_s(work: Work) -> list[float]:
        return server_cpu_s(checkouts, work, runs)

    return {
        "One timber brace, POST to result": lambda: cpu_s(one_brace()),
        "5,000 braces that are alike": lambda: cpu_s(check(draw("timber_brb", 5000))),
        "3,000 varied braces": lambda: cpu_s(check(varied_braces(3000))),
        "Hints for 150 varied braces": lambda: cpu_s(check(failing_braces(150), hints=True)),
        "One more run of a ten-storey shear model": lambda: cpu_s(further_run(el_centro)),
        "A million RC candidates": lambda: cpu_s(job("/v1/sizings", sizing.request("rc_beam", 100))),
        "XLSX export of 10,000 braces": lambda: cpu_s(xlsx_export()),
        "From one check to the next, on PostgreSQL with 8 clients": lambda: [
            1 / load.checks_per_s for load in loads_side_by_side(checkouts, rounds=runs)
        ],
        "The first analysis on a machine": lambda: [first_analysis_s(checkout) for checkout in checkouts],
    }


@click.command()
@click.argument("release", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("el_centro", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--row", "words", multiple=True, default=[""], help="Only the rows whose title has these words.")
@click.option("--runs", type=click.IntRange(1), default=3)
def main(release: Path, el_centro: Path, words: tuple[str, ...], runs: int) -> None:
    """Print a Markdown table. RELEASE is a checkout of that release. EL_CENTRO is the 1940 NS record, in gal."""
    click.echo("| Work | The release, s | This checkout, s | Times as fast |\n" + "|---" * 4 + "|")
    for title, measure in rows([release, THIS_CHECKOUT], el_centro, runs).items():
        if any(each in title for each in words):
            old, new = measure()
            click.echo(f"| {title} | {old:.3g} | {new:.3g} | {old / new:.1f} |")


if __name__ == "__main__":
    main()
