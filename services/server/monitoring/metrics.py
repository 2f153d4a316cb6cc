"""Prometheus metrics. They come from the database, so every process gives the same."""

from collections.abc import Iterator
from datetime import UTC, datetime
from math import inf
from typing import Any

import sqlalchemy as sa
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from api_spec.members import VERDICTS
from api_spec.statuses import Status
from services.foundations.store.tables import jobs
from services.job_types.registry import JOB_TYPES
from services.use_cases.context import Caller, Service

BOUNDS_S = (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600)


def metrics_text(service: Service, caller: Caller) -> bytes:
    with service.database.read() as connection:
        groups = connection.execute(_groups(caller.project, service.database.is_sqlite)).all()
    return generate_latest(_Jobs(groups))


def _groups(project: str | None, is_sqlite: bool) -> sa.Select[*tuple[Any, ...]]:
    """One pass over the jobs, grouped by type, status, verdict and the bucket of their duration."""
    start, end = jobs.c.submitted_at, jobs.c.finished_at
    seconds: sa.ColumnElement[Any]
    if is_sqlite:
        seconds = sa.func.round((sa.func.julianday(end) - sa.func.julianday(start)) * 86400.0, 3)
    else:
        seconds = sa.func.date_part("epoch", sa.cast(end, sa.DateTime) - sa.cast(start, sa.DateTime))
    waiting_since = sa.case((jobs.c.status == Status.QUEUED, start)).label("since")
    rows = sa.select(jobs.c.type, jobs.c.status, jobs.c.verdict, waiting_since, seconds.label("seconds"))
    if project is not None:
        rows = rows.where(jobs.c.project == project)
    job = rows.offset(0).subquery().c  # the offset keeps the times from being parsed again for each bound
    bucket = sa.case(*((job.seconds <= float(bound), i) for i, bound in enumerate(BOUNDS_S)), else_=len(BOUNDS_S))
    return sa.select(
        job.type,
        job.status,
        job.verdict,
        bucket.label("bucket"),
        sa.func.count().label("jobs"),
        sa.func.sum(job.seconds).label("seconds"),
        sa.func.min(job.since).label("since"),
    ).group_by(job.type, job.status, job.verdict, "bucket")


class _Jobs(Collector):
    def __init__(self, groups: Any) -> None:
        self._groups = groups

    def collect(self) -> Iterator[Metric]:
        depth = GaugeMetricFamily("kentei_queue_depth", "Jobs that wait", labels=["type"])
        age = GaugeMetricFamily("kentei_queue_oldest_age_seconds", "Age of the oldest job that waits", labels=["type"])
        statuses = GaugeMetricFamily("kentei_jobs", "Stored jobs", labels=["type", "status"])
        verdicts = GaugeMetricFamily("kentei_verdicts", "Done jobs", labels=["type", "verdict"])
        durations = HistogramMetricFamily("kentei_job_duration_seconds", "From submission to result", labels=["type"])
        now = datetime.now(UTC)
        for name in JOB_TYPES:
            by_status = {
                status: [group for group in self._groups if (group.type, group.status) == (name, status)]
                for status in Status
            }
            queued, done = by_status[Status.QUEUED], by_status[Status.DONE]
            oldest = min((datetime.fromisoformat(group.since) for group in queued), default=now)
            depth.add_metric([name], sum(group.jobs for group in queued))
            age.add_metric([name], max((now - oldest).total_seconds(), 0))
            for status, groups in by_status.items():
                statuses.add_metric([name, status.value], sum(group.jobs for group in groups))
            for verdict in VERDICTS:
                verdicts.add_metric([name, verdict], sum(group.jobs for group in done if group.verdict == verdict))
            buckets = [
                (floatToGoString(bound), sum(group.jobs for group in done if group.bucket <= index))  # type: ignore[no-untyped-call]
                for index, bound in enumerate((*BOUNDS_S, inf))
            ]
            durations.add_metric([name], buckets, sum(group.seconds for group in done))
        yield from (depth, age, statuses, verdicts, durations)
