"""Times small checks under load, and a store of many jobs. Run it as `python -m benchmarks.service`."""

import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click
import orjson
import sqlalchemy as sa

from benchmarks.support import Server
from rules.registry import kinds
from services.foundations.canonical import canonical, sha256
from services.foundations.store.tables import events, heads, inputs, jobs, results
from services.use_cases.audit.job_events import columns_after
from tests.support.stack import BACKENDS, Stack

CHECK = orjson.dumps({"members": [kinds()["viscous_brb"].example]})
WAIT = {"Prefer": "wait=60"}
# A filter that matches nothing has the most to look through.
FILTERS = ["", "project=default", "project=none", "status=done", "status=error", "verdict=pass", "verdict=incomplete"]
FILTERS += ["type=check", "type=analysis", "project=default&status=done&verdict=incomplete"]


class Load(NamedTuple):
    """What a stream of one-member checks measured."""

    checks_per_s: float
    median_ms: float
    percentile_99_ms: float
    cpu_ms: float  # for each check


@contextmanager
def installed(backend: str, checkout: Path | None = None) -> Iterator[tuple[Any, Server]]:
    with TemporaryDirectory() as folder, Stack(backend, Path(folder), checkout) as stack:  # type: ignore[no-untyped-call]
        stack.start()
        check_s(server := Server(stack.server.pid, stack.port))
        while any("warm_up" in command for command, _ in processes(stack)):  # the solver is being compiled
            time.sleep(0.5)
        yield stack, server


def processes(stack: Any) -> Iterator[tuple[str, float]]:
    """Yields the command and the CPU time of kentei's processes and Redis, with their children."""
    sessions = {str(process.pid) for process in stack.processes}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (folder / "stat").read_text().rpartition(")")[2].split()[3] in sessions:
                yield (folder / "cmdline").read_text(), Server(int(folder.name), 0).cpu_s()


def cpu_s(stack: Any) -> float:
    """PostgreSQL's time is left out."""
    return sum(seconds for _, seconds in processes(stack))


def check_s(server: Server) -> float:
    start = time.perf_counter()
    job = orjson.loads(server.request("/v1/checks", CHECK, WAIT))
    if "result" not in job:
        raise RuntimeError(f"The job is {job['status']}.")
    return time.perf_counter() - start


def load(stack: Any, server: Server, clients: int, requests: int) -> Load:
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(check_s, [server] * 2 * clients))
        cpu, start = cpu_s(stack), time.perf_counter()
        times = list(pool.map(check_s, [server] * requests))
        elapsed = time.perf_counter() - start
    seconds = median(times), quantiles(times, n=100, method="inclusive")[98], (cpu_s(stack) - cpu) / requests
    return Load(requests / elapsed, *(each * 1000 for each in seconds))


def loads_side_by_side(
    checkouts: Sequence[Path], backend: str = "postgresql", clients: int = 8, requests: int = 200, rounds: int = 5
) -> list[Load]:
    """Installs the kentei of each folder, and loads them in turn. Each figure is the median of the rounds."""
    with ExitStack() as running:
        installations = [running.enter_context(installed(backend, folder.resolve())) for folder in checkouts]
        measured = [[load(*each, clients, requests) for each in installations] for _ in range(rounds)]
    return [Load(*map(median, zip(*loads, strict=True))) for loads in zip(*measured, strict=True)]


def fill(stack: Any, job_id: str, total: int) -> None:
    """Copies a finished job, with its events chained anew, until the store holds `total` jobs."""
    with stack.database.read() as connection:
        stored = connection.scalar(sa.select(sa.func.count()).select_from(jobs))
        bodies = connection.scalars(sa.select(events.c.body).filter_by(job_id=job_id).order_by(events.c.sequence))
        story = [orjson.loads(body) for body in bodies]
        documents = {t: connection.scalar(sa.select(t.c.body).filter_by(job_id=job_id)) for t in (inputs, results)}
        project, sequence, digest = connection.execute(sa.select(heads)).one()
    for start in range(stored, total, 5000):
        rows: dict[sa.Table, list[dict[str, Any]]] = {jobs: [], events: [], inputs: [], results: []}
        for _ in range(min(5000, total - start)):
            copy, columns = str(uuid.uuid4()), {"progress": 1, "due": 0}
            for original in story:
                sequence += 1
                event = original | {"job": copy, "sequence": sequence, "previous": digest}
                digest = sha256(body := canonical(event).decode())
                columns |= columns_after(event | {"hash": digest})
                place = {"project": project, "sequence": sequence, "job_id": copy, "action": event["action"]}
                rows[events].append(place | {"hash": digest, "body": body})
            rows[jobs].append(columns)
            for table, document in documents.items():
                rows[table].append({"job_id": copy, "body": document})
        with stack.database.write() as connection:
            for table, batch in rows.items():
                connection.execute(table.insert(), batch)
            connection.execute(heads.update().values(sequence=sequence, hash=digest))
    if not stack.database.is_sqlite:
        with stack.database.write() as connection:
            connection.exec_driver_sql("ANALYZE")  # as autovacuum would have, in a store that grew slowly


def page_ms(server: Server, query: str) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        server.request(f"/v1/jobs?{query}")
        times.append(time.perf_counter() - start)
    return median(times) * 1000


def store(stack: Any, server: Server, first: str, total: int) -> list[str]:
    fill(stack, first, total)
    pages = {query: page_ms(server, query) for query in (*FILTERS, f"cursor={first}")}
    slowest = max(pages, key=pages.__getitem__)
    server.forget_peak()
    cpu, start = server.cpu_s(), time.perf_counter()
    answer = orjson.loads(server.request("/v1/audit/verify"))
    elapsed = time.perf_counter() - start
    if not answer["valid"] or answer["events"] < 3 * total:
        raise RuntimeError(f"Verification answered {answer}.")
    listing = [f"{total:,}", f"{pages['']:.0f}", f"{pages[slowest]:.0f} (`{slowest or 'none'}`)"]
    return [*listing, f"{elapsed:.1f}", f"{server.cpu_s() - cpu:.1f}", f"{server.peak_mb():.0f}"]


def row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


def heading(*columns: str) -> None:
    click.echo()
    row(*columns)
    click.echo("|---" * len(columns) + "|")


@click.command()
@click.option("--backend", "backends", multiple=True, type=click.Choice(BACKENDS), default=BACKENDS)
@click.option("--clients", "crowds", multiple=True, type=click.IntRange(1, 48), default=(1, 8))
@click.option("--requests", type=click.IntRange(2), default=1000)
@click.option("--jobs", "totals", multiple=True, type=click.IntRange(1), default=(10_000, 100_000))
@click.option("--only", type=click.Choice(["load", "store"]))
def main(backends: Sequence[str], crowds: Sequence[int], requests: int, totals: Sequence[int], only: str) -> None:
    """Print Markdown tables. PostgreSQL is the server at KENTEI_TEST_POSTGRES."""
    if only != "store":
        heading("Store", "Clients", "Checks a second", "Median, ms", "99th percentile, ms", "CPU a check, ms")
        for backend in backends:
            with installed(backend) as (stack, server):
                for clients in crowds:
                    rate, *times = load(stack, server, clients, requests)
                    row(backend, str(clients), f"{rate:.0f}", *(f"{each:.1f}" for each in times))
    if only != "load":
        heading("Store", "Jobs", "Page, ms", "Slowest filter, ms", "Verification, s", "Its CPU, s", "Its peak, MB")
        for backend in backends:
            with installed(backend) as (stack, server):
                first = orjson.loads(server.request("/v1/jobs"))["items"][0]["id"]
                for total in sorted(totals):
                    row(backend, *store(stack, server, first, total))


if __name__ == "__main__":
    main()
