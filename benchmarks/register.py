"""A page of each filter in a store of 100,000 jobs and a million members, and what a job pays for its rows.

The tables are filled in bulk, with events that match their hashes but with no inputs or results. Give a database
with `KENTEI_DATABASE_URL` to measure PostgreSQL; it must be empty, and it is left full.
"""

import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import orjson
import sqlalchemy as sa

from rules.engine.json_types import Json
from rules.registry import kinds
from services.foundations.canonical import sha256
from services.foundations.settings import Settings
from services.foundations.store import register
from services.foundations.store.database import Database
from services.foundations.store.schema import migrate
from services.foundations.store.tables import bases, events, heads, jobs, labels
from services.job_types.check import CHECK
from services.job_types.indexing import index_of
from services.job_types.workspace import Workspace
from services.server.app import create_app
from services.use_cases.access import keys
from services.use_cases.audit.job_events import columns_after
from services.use_cases.context import LOCAL, Service
from services.use_cases.jobs import execute as execution
from services.use_cases.jobs.submit import submit

JOBS, BASES, REPEATS = 100_000, 200, 5
RARE = 3  # the one job with the rare values. It is old, so a search from the newest passes all the others
START = datetime(2020, 1, 1, tzinfo=UTC)
BRACE = dict(kinds()["timber_brb"].example)
# Every job has the mark B0, and nine marks of its own.
MEMBERS = f"""
INSERT INTO members WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 9)
SELECT project, number, CASE WHEN i = 0 THEN 'B0' ELSE 'B' || number || '-' || i END, 'timber_brb',
  CASE WHEN number = {RARE} THEN 'fail' ELSE 'pass' END, 0.8, 'timber_brb.bolt_shear', 0, NULL FROM jobs CROSS JOIN n
"""
LATEST = f"""
INSERT INTO latest SELECT members.project, label, mark, members.job, verdict
FROM members JOIN (SELECT job, label FROM labels UNION ALL SELECT number, '' FROM jobs) AS own ON own.job = members.job
WHERE mark <> 'B0' OR members.job = {JOBS} OR label = 'revision=rare'
"""
# A common value, a rare one and an absent one.
QUERIES = {
    "jobs": [""],
    "jobs?label=": ["revision=A", "revision=rare", "revision=absent"],
    "jobs?mark=": ["B0", f"B{RARE}-1", "absent"],
    "jobs?submitted_by=": ["common", "rare", "absent"],
    "jobs?since=": ["2020-01-01", "2020-03-10T10:38", "2100-01-01"],
    "jobs?until=": ["2020-01-05", "2020-01-01T00:03", "2000-01-01"],
    "jobs?review=": ["none", "approved", "rejected"],
    "jobs?rule=": ["timber_brb.bolt_shear", "timber_brb.fatigue", "building.peak_drift"],
    "jobs?outdated=": ["false", "true"],
    "members": [""],
    "members?label=": ["revision=A", "revision=rare", "revision=absent"],
    "members?mark=": ["B0", f"B{RARE}-1", "absent"],
    "members?verdict=": ["pass", "fail", "incomplete"],
    "members?label=revision=A&verdict=": ["pass", "fail"],
    "members?latest=false": [""],
    "members?latest=false&label=": ["revision=A", "revision=rare", "revision=absent"],
    "members?latest=false&mark=": ["B0", f"B{RARE}-1", "absent"],
    "members?latest=false&verdict=": ["pass", "fail", "incomplete"],
}


def _bases() -> list[str]:
    """The first is outdated, and has a rule that no other has."""
    body = {"members": [BRACE]}
    basis = orjson.loads(index_of(CHECK.name, body, (), bytes, CHECK.compute(body, Workspace())).basis)  # type: ignore[arg-type]
    old = basis | {"versions": {}, "applied": ["timber_brb.fatigue"]}
    return [orjson.dumps(each).decode() for each in (old, *(basis | {"parts": [str(n)]} for n in range(BASES)))]


def _events(number: int) -> Iterator[Json]:
    is_rare = number == RARE
    submitted = {"type": "check", "title": None, "input_sha256": "0" * 64, "idempotency_key": None}
    steps: list[tuple[str, Json]] = [
        ("job.submitted", submitted | {"labels": {"revision": "rare" if is_rare else "A"}}),
        ("job.started", {"attempt": 1}),
        ("job.finished", {"verdict": "pass", "waived": 0, "result_sha256": "0" * 64}),
        *([("job.reviewed", {"decision": "approve"})] if is_rare else []),
    ]
    at = (START + timedelta(minutes=number)).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    shared = {"project": "tower", "at": at, "actor": "rare" if is_rare else "common", "job": f"{number:036}"}
    for step, (action, details) in enumerate(steps):
        yield shared | {"sequence": 4 * number + step, "action": action, "details": details}


def _insert(connection: sa.Connection, table: sa.Table, rows: list[Json]) -> None:
    names, values = ", ".join(rows[0]), [tuple(row.values()) for row in rows]
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"INSERT INTO {table} ({names}) VALUES ({', '.join('?' * len(rows[0]))})", values)
        return
    driver: Any = connection.connection.driver_connection
    with driver.cursor().copy(f"COPY {table} ({names}) FROM STDIN") as copy:
        for each in values:
            copy.write_row(each)


def fill(database: Database) -> None:
    bodies = _bases()
    digests = [*map(sha256, bodies)]
    with database.write() as connection:
        _insert(connection, heads, [{"project": "tower", "sequence": 5 * JOBS, "hash": "0" * 64}])
        _insert(connection, bases, [{"sha256": sha256(body), "body": body} for body in bodies])
        for first in range(1, JOBS, 5000):
            rows: dict[sa.Table, list[Json]] = {events: [], jobs: [], labels: []}
            for number in range(first, first + 5000):
                basis = digests[0 if number == RARE else 1 + number % BASES]
                job: Json = {"number": number, "progress": 1, "due": 0, "basis": basis}
                for event in _events(number):
                    event["hash"] = sha256(body := orjson.dumps(event).decode())
                    job |= columns_after(event)  # type: ignore[arg-type]
                    filed = {name: event[name] for name in ("project", "sequence", "action", "hash")}
                    rows[events].append(filed | {"job_id": event["job"], "body": body})
                rows[jobs].append(job | {"status": "done"})
                label = "revision=rare" if number == RARE else "revision=A"
                rows[labels].append({"job": number, "label": label, "project": "tower"})
            for table, each in rows.items():
                _insert(connection, table, each)
        for statement in (MEMBERS, LATEST):
            connection.exec_driver_sql(statement)
        if not database.is_sqlite:
            connection.exec_driver_sql(f"SELECT setval('jobs_number_seq', {JOBS})")
            connection.exec_driver_sql("ANALYZE")  # as autovacuum would


def cpu_clock(database: Database) -> Callable[[], float]:
    """Counts this process, and PostgreSQL's process for its one connection. That must be on this machine."""
    if database.is_sqlite:
        return time.process_time
    with database.read() as connection:
        connection.exec_driver_sql("SET max_parallel_workers_per_gather = 0")  # they would not be counted
        connection.commit()
        statistic = Path(f"/proc/{connection.scalar(sa.text('SELECT pg_backend_pid()'))}/schedstat")
    return lambda: time.process_time() + int(statistic.read_text().split()[0]) / 1e9


def time_pages(service: Service, headers: dict[str, str]) -> None:
    client, clock = create_app(service).test_client(), cpu_clock(service.database)
    for query, values in QUERIES.items():
        figures = []
        for value in values:
            times = []
            for _ in range(REPEATS):
                start = clock()
                items = (client.get(f"/v1/{query}{value}", headers=headers).json or {})["items"]
                times.append(1000 * (clock() - start))
            figures.append(f"{statistics.median(times):6.1f} ms ({len(items):3})")
        print(f"{query:36}", *figures)


def time_storing(service: Service) -> None:
    """The time for the rows is that of the three steps which the index adds to a worker's part of a job."""
    clock, spent = cpu_clock(service.database), list[float]()

    def timed(step: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            start, answer = clock(), step(*arguments)
            spent.append(clock() - start)
            return answer

        return run

    members = [BRACE | {"mark": f"C{number}"} for number in range(10_000)]
    with (
        patch.object(execution, "index_of", timed(index_of)),
        patch.object(register, "add_entries", timed(register.add_entries)),
        patch.object(register, "make_latest", timed(register.make_latest)),
    ):
        for count in (0, 0, 1, 3):
            body = {"project": "tower", "members": members, "labels": {f"name {n}": str(count) for n in range(count)}}
            spent.clear()
            start = clock()
            execution.execute(service, submit(service, LOCAL, CHECK, body).id)
            steps = " + ".join(f"{each:.2f}" for each in spent)
            print(f"10,000 marks, {count} labels: {steps} s of the job's {clock() - start:.2f} s")


def main() -> None:
    with TemporaryDirectory() as folder:
        settings = replace(Settings.from_environment(), data_dir=Path(folder))
        service = Service(settings, Database(settings), lambda *_: True)
        migrate(service.database)
        fill(service.database)
        print("Without a key:")
        time_pages(service, {})
        print("With a key:")
        time_pages(service, {"Authorization": f"Bearer {keys.create(service.database, 'A', 'admin', 'tower')[1]}"})
        time_storing(service)


if __name__ == "__main__":
    main()
