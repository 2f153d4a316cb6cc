"""Times checks from POST to stored result. Run it as `python -m benchmarks.checks`."""

from collections.abc import Callable
from copy import deepcopy
from random import Random
from statistics import median

import click
import orjson

from benchmarks.support import serving
from rules.engine.results import Json
from rules.registry import kinds
from services.settings import MB


def timber_brb(random: Random) -> Json:
    """The catalogue's example in other sizes: pinned or on gussets, with or without plates."""
    brace = deepcopy(dict(kinds()["timber_brb"].example))
    brace["length_mm"] = length = random.randrange(3000, 7000)
    brace["core"] |= {"width_mm": random.randrange(80, 141), "thickness_mm": random.choice((16, 19, 22, 25))}
    brace["restrainer"] |= {
        "length_mm": length - 800,
        "piece_thickness_mm": random.randrange(120, 181),
        "end_plates": random.random() < 0.5,
    }
    brace["bolts"] |= {"diameter_mm": random.choice((12, 16, 20)), "pitch_mm": random.randrange(100, 151)}
    brace["loading"] = {"max_strain": round(random.uniform(0.01, 0.03), 4)}
    if random.random() < 0.3:
        brace["ends"] = {"type": "pinned", "connection_length_mm": 400, "insert_length_mm": 500}
    if random.random() < 0.3:
        brace["reinforcing_plates"] = {"thickness_mm": random.choice((4.5, 6, 9)), "width_mm": 260}
    return brace


# To time another kind, add a function that draws one valid member of it.
MEMBERS: dict[str, Callable[[Random], Json]] = {"timber_brb": timber_brb}
COLUMNS = ("Kind", "Members", "Accepted, s", "Stored, s", "Range, s", "CPU, s", "Peak, MB", "Result, MB")


def measure(kind: str, count: int, runs: int) -> list[str]:
    random = Random(0)
    members = [MEMBERS[kind](random) | {"mark": f"M{number}"} for number in range(count)]
    with serving() as server:
        server.time_job("/v1/checks", {"members": members[:1]})  # waits for the worker to be up
        timings = [server.time_job("/v1/checks", {"members": members}) for _ in range(runs)]
        result = server.request(f"/v1/jobs/{timings[-1].job_id}/result")
    if (checked := len(orjson.loads(result)["members"])) != count:
        raise RuntimeError(f"The result has {checked} members, not {count}.")
    stored = [timing.stored_s for timing in timings]
    return [
        f"`{kind}`",
        f"{count:,}",
        f"{median(timing.accepted_s for timing in timings):.2f}",
        f"{median(stored):.2f}",
        f"{min(stored):.2f} to {max(stored):.2f}",
        f"{median(timing.cpu_s for timing in timings):.2f}",
        f"{timings[-1].peak_mb:.0f}",
        f"{len(result) / MB:.1f}",
    ]


@click.command()
@click.option("--kind", "chosen", multiple=True, type=click.Choice(list(MEMBERS)), default=list(MEMBERS))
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
