"""Times the same work on this checkout and on an earlier release, in turns.

Run it as `python -m benchmarks.beside_release ../kentei-0.1.0`, after `git worktree add ../kentei-0.1.0 <its commit>`.
"""

from collections.abc import Callable
from pathlib import Path
from statistics import median

import click
import orjson

from benchmarks import sizing
from benchmarks.checks import draw
from benchmarks.support import Server, serving
from benchmarks.varied_braces import failing_braces, varied_braces
from rules.engine.json_types import Json

Work = Callable[[Server], float]  # does the work once, and gives the server's CPU time

REPEATS = 100  # of one small check, since the kernel counts CPU time in hundredths of a second


def job(route: str, body: Json) -> Work:
    return lambda server: server.time_job(route, body).cpu_s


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


ROWS: dict[str, tuple[str, Callable[[], Work]]] = {
    "one": ("One timber brace, POST to result", one_brace),
    "alike": ("5,000 braces that are alike", lambda: job("/v1/checks", {"members": draw("timber_brb", 5000)})),
    "varied": ("3,000 varied braces", lambda: job("/v1/checks", {"members": varied_braces(3000)})),
    "hints": (
        "Hints for 150 varied braces",
        lambda: job("/v1/checks", {"members": failing_braces(150), "hints": True}),
    ),
    "sizing": ("A million RC candidates", lambda: job("/v1/sizings", sizing.request("rc_beam", 100))),
    "xlsx": ("XLSX export of 10,000 braces", xlsx_export),
}


def beside(release: Path, work: Work, runs: int) -> tuple[float, float]:
    """Give the median CPU time of the release and of this checkout."""
    warming = job("/v1/checks", {"members": draw("timber_brb", 20)})
    with serving(release) as old, serving() as new:
        for server in (old, new):
            warming(server)
        pairs = [(work(old), work(new)) for _ in range(runs)]
    return median(old for old, _ in pairs), median(new for _, new in pairs)


@click.command()
@click.argument("release", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--row", "rows", multiple=True, type=click.Choice(list(ROWS)), default=list(ROWS))
@click.option("--runs", type=click.IntRange(1), default=3)
def main(release: Path, rows: tuple[str, ...], runs: int) -> None:
    """Print a Markdown table. RELEASE is a checkout of the earlier release."""
    click.echo("| Work | The release, s | This checkout, s | Times as fast |\n" + "|---" * 4 + "|")
    for row in rows:
        title, prepare = ROWS[row]
        old, new = beside(release, prepare(), runs)
        click.echo(f"| {title} | {old:.3g} | {new:.3g} | {old / new:.1f} |")


if __name__ == "__main__":
    main()
