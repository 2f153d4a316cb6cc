"""Times the service beside a plain loop over the same formulas. Run it as `python -m benchmarks.plain_loop`."""

import math
import time
from statistics import median

import click
import orjson

from benchmarks.checks import draw
from benchmarks.plain_timber import ratios
from benchmarks.support import serving
from rules.engine.json_types import Json
from rules.registry import all_rules


def agree(plain: dict[str, float | None], result: Json) -> bool:
    """The same rules apply, with the same ratios. A result has null for a ratio that is not finite."""
    checks = [
        check
        for check in result["checks"]
        if check["verdict"] != "not_applicable" and not all_rules()[check["rule"]].quiet
    ]
    stored = {check["rule"].partition(".")[2]: check["ratio"] for check in checks}
    return stored.keys() == plain.keys() and all(
        stored[rule] is None if ratio in (None, math.inf) else math.isclose(ratio or 0, stored[rule] or 0)
        for rule, ratio in plain.items()
    )


def measure(count: int, runs: int) -> list[str]:
    members, timings, loops_s = draw("timber_brb", count), [], []
    with serving() as server:
        server.time_job("/v1/checks", {"members": members[:20]})
        for _ in range(runs):
            timings.append(server.time_job("/v1/checks", {"members": members}))
            start = time.process_time()
            plain = [ratios(member) for member in members]
            loops_s.append(time.process_time() - start)
        results = orjson.loads(server.request(f"/v1/jobs/{timings[-1].job_id}/result"))["members"]
    for ours, result in zip(plain, results, strict=True):
        if not agree(ours, result):
            raise click.ClickException(f"The loop disagrees on {result['mark']}: {ours} against {result['checks']}")
    stored_s, cpu_s = median(timing.stored_s for timing in timings), median(timing.cpu_s for timing in timings)
    loop_s, peak_mb = median(loops_s), timings[-1].peak_mb
    return [f"{count:,}", f"{stored_s:.2f}", f"{cpu_s:.2f}", f"{peak_mb:.0f}", f"{loop_s:.3f}", f"{cpu_s / loop_s:.1f}"]


@click.command()
@click.option("--members", "counts", multiple=True, type=click.IntRange(1), default=(1000, 10_000))
@click.option("--runs", type=click.IntRange(1), default=3)
def main(counts: tuple[int, ...], runs: int) -> None:
    """Print a Markdown table for timber braces, from POST to stored result."""
    click.echo("| Braces | Stored, s | CPU, s | Peak, MB | Plain loop, s | CPU over the loop's |\n" + "|---" * 6 + "|")
    for count in counts:
        click.echo(f"| {' | '.join(measure(count, runs))} |")


if __name__ == "__main__":
    main()
