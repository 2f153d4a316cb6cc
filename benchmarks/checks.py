"""Times checks from POST to stored result. Run it as `python -m benchmarks.checks`."""

from random import Random
from statistics import median
from typing import Any

import click
import orjson

from benchmarks.support import serving
from rules.engine.json_types import Json
from rules.members import member_faults
from rules.registry import kinds
from services.foundations.settings import MB
from tests.reference.cases import cases_of

MIXED = "mixed"
CHOICES = [*kinds(), MIXED]
COLUMNS = ("Kind", "Members", "Accepted, s", "Stored, s", "Range, s", "CPU, s", "Peak, MB", "Result, MB")


def varied(value: Any, random: Random, key: str = "") -> Any:
    """A copy with every length, area and stress moved by up to 3 %, so that no two members are alike."""
    if isinstance(value, dict):
        return {name: varied(item, random, name) for name, item in value.items()}
    if isinstance(value, list):
        return [varied(item, random) for item in value]
    return round(value * random.uniform(0.97, 1.03), 4) if key.endswith(("_mm", "_mm2", "_mpa")) else value


def draw(kind: str, count: int) -> list[Json]:
    """Valid variations of the kind's example and reference cases. A mix takes the kinds in turn."""
    random = Random(0)
    names = list(kinds()) if kind == MIXED else [kind]
    parents = [[dict(kinds()[name].example), *(case["member"] for case in cases_of(name))] for name in names]
    members: list[Json] = []
    while len(members) < count:
        tries = [varied(random.choice(each), random) for _ in range(100) for each in parents]
        faulty = {index for index, _ in member_faults(tries)}
        members += [member for index, member in enumerate(tries) if index not in faulty]
    return [member | {"mark": f"M{number}"} for number, member in enumerate(members[:count])]


def measure(kind: str, count: int, runs: int) -> list[str]:
    members = draw(kind, count)
    with serving() as server:
        server.time_job("/v1/checks", {"members": members[:20]})  # waits for the worker, and warms each kind
        timings = [server.time_job("/v1/checks", {"members": members}) for _ in range(runs)]
        result = server.request(f"/v1/jobs/{timings[-1].job_id}/result")
    if (checked := len(orjson.loads(result)["members"])) != count:
        raise RuntimeError(f"The result has {checked} members, not {count}.")
    stored = [timing.stored_s for timing in timings]
    return [
        kind if kind == MIXED else f"`{kind}`",
        f"{count:,}",
        f"{median(timing.accepted_s for timing in timings):.2f}",
        f"{median(stored):.2f}",
        f"{min(stored):.2f} to {max(stored):.2f}",
        f"{median(timing.cpu_s for timing in timings):.2f}",
        f"{timings[-1].peak_mb:.0f}",
        f"{len(result) / MB:.1f}",
    ]


@click.command()
@click.option("--kind", "chosen", multiple=True, type=click.Choice(CHOICES), default=CHOICES)
@click.option("--members", "counts", multiple=True, type=click.IntRange(1), default=(1000, 10_000))
@click.option("--runs", type=click.IntRange(1), default=3)
def main(chosen: tuple[str, ...], counts: tuple[int, ...], runs: int) -> None:
    """Print a Markdown table of timings."""
    click.echo(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    for kind in chosen:
        for count in counts:
            click.echo(f"| {' | '.join(measure(kind, count, runs))} |")


if __name__ == "__main__":
    main()
