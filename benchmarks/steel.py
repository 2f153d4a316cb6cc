"""Times steel-tube braces, whose buckling loads are roots. Run it as `python -m benchmarks.steel`."""

from statistics import median

import click

from benchmarks import checks, sizing
from benchmarks.support import serving

MEMBERS = 10_000
VALUES = 47  # of each of three fields, which makes just over 100,000 candidates


@click.command()
@click.option("--runs", type=click.IntRange(1), default=3)
def main(runs: int) -> None:
    """Print the CPU time of checks beside that of timber braces, and of a sizing."""
    members = {kind: checks.draw(kind, MEMBERS) for kind in ("timber_brb", "steel_brb")}
    times: dict[str, list[float]] = {kind: [] for kind in members}
    with serving() as server:
        server.time_job("/v1/checks", {"members": [each[0] for each in members.values()]})  # warms both kinds
        for _ in range(runs):
            for kind, each in members.items():
                times[kind].append(server.time_job("/v1/checks", {"members": each}).cpu_s)
        sized = median(server.time_job("/v1/sizings", sizing.request("steel_brb", VALUES)).cpu_s for _ in range(runs))
    timber, steel = map(median, times.values())
    click.echo(f"{MEMBERS:,} timber braces: {timber:.2f} s of CPU")
    click.echo(f"{MEMBERS:,} steel braces: {steel:.2f} s, or {steel / timber:.2f} times as long")
    click.echo(f"{VALUES**3:,} steel candidates: {sized:.2f} s")


if __name__ == "__main__":
    main()
