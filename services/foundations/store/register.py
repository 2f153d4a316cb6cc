"""Writes the index of labels, bases and marks, and reads the register from it."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import orjson
import sqlalchemy as sa

from api_spec.statuses import Status
from rules.engine.result_types import VerdictWord
from services.foundations.canonical import sha256
from services.foundations.store.database import insert_if_absent, plan_for_each_value, unindexed
from services.foundations.store.jobs import Job
from services.foundations.store.prepared import Prepared
from services.foundations.store.tables import bases, heads, jobs, labels, latest, members

ANY_LABEL = ""  # in `latest`, the rows that count every job of the project


class Entry(NamedTuple):
    """The worst member of one mark in one job. It has no verdict if the job's type does not enter the register."""

    mark: str
    kind: str
    verdict: VerdictWord | None
    ratio: float | None
    governing: str | None
    waived: int
    withheld_by: str | None  # the rule on the whole job that turned its pass into `incomplete`


class Row(NamedTuple):
    job: int  # its number
    entry: Entry


_ENTRY = [members.c[name] for name in Entry._fields]
# SQLite keeps a journal for each statement that a trigger could abort, so a statement for each row is slow.
_ROWS_AT_ONCE = 100
_ADD_ON_POSTGRES = sa.text(
    "INSERT INTO members SELECT :project, :job, e->>0, e->>1, e->>2, CAST(e->>3 AS float8), e->>4, "
    "CAST(e->>5 AS integer), e->>6 FROM jsonb_array_elements(CAST(:entries AS jsonb)) AS e"
)
_MAKE_LATEST = Prepared(
    sa.text(
        "INSERT INTO latest (project, label, mark, job, verdict) SELECT project, :label, mark, job, verdict "
        "FROM members WHERE project = :project AND job = :job AND verdict IS NOT NULL "
        "ON CONFLICT (project, label, mark) "
        "DO UPDATE SET job = excluded.job, verdict = excluded.verdict WHERE excluded.job > latest.job"
    )
)
_ENTRIES = sa.select(*_ENTRY).filter_by(project=sa.bindparam("project"), job=sa.bindparam("job"))
_LABELS = Prepared(sa.select(labels.c.project, labels.c.label).filter_by(job=sa.bindparam("job")))
_HAS_BASIS = Prepared(sa.select(bases.c.sha256).where(bases.c.sha256 == sa.bindparam("digest")))
_BASIS = sa.select(sa.cast(bases.c.body, sa.Text)).where(bases.c.sha256 == sa.bindparam("digest"))


def label_texts(given: Mapping[str, str]) -> list[str]:
    return [f"{name}={value}" for name, value in given.items()]


def add_labels(connection: sa.Connection, job: Job, given: Mapping[str, str]) -> None:
    for label in label_texts(given):
        connection.execute(labels.insert(), {"job": job.number, "label": label, "project": job.project})


def add_entries(connection: sa.Connection, job: Job, basis: bytes, entries: Sequence[Entry]) -> str:
    """Returns the hash of the basis. It sends much, and so it should come before the project's lock."""
    digest = sha256(basis)
    if not _HAS_BASIS.rows(connection, digest=digest):
        insert_if_absent(connection, bases, sha256=digest, body=basis.decode())
    if connection.dialect.name == "sqlite":
        for start in range(0, len(entries), _ROWS_AT_ONCE):
            rows = [(job.project, job.number, *entry) for entry in entries[start : start + _ROWS_AT_ONCE]]
            blanks = ", ".join(["(?, ?, ?, ?, ?, ?, ?, ?, ?)"] * len(rows))
            connection.exec_driver_sql(f"INSERT INTO members VALUES {blanks}", tuple(chain.from_iterable(rows)))
    elif entries:
        text = orjson.dumps([*map(tuple, entries)]).decode()
        connection.execute(_ADD_ON_POSTGRES, {"project": job.project, "job": job.number, "entries": text})
    return digest


def make_latest(connection: sa.Connection, job: Job) -> None:
    """The job that was submitted last counts, whichever ends last. This needs the project's lock."""
    for label in (ANY_LABEL, *(label for _, label in labels_of(connection, job.number))):
        _MAKE_LATEST.change(connection, project=job.project, job=job.number, label=label)


def labels_of(connection: sa.Connection, job: int) -> list[tuple[str, str]]:
    """Returns the project and the text of each."""
    return _LABELS.rows(connection, job=job)


def entries_of(connection: sa.Connection, project: str, job: int) -> list[Entry]:
    return [*map(Entry._make, connection.execute(_ENTRIES.order_by(members.c.mark), {"project": project, "job": job}))]


def intact_basis(connection: sa.Connection, digest: str) -> str | None:
    body: str | None = connection.scalar(_BASIS, {"digest": digest})
    return body if body is not None and sha256(body) == digest else None


def all_bases(connection: sa.Connection) -> Sequence[str]:
    """Returns their hashes."""
    return connection.scalars(sa.select(bases.c.sha256)).all()


def left_out(connection: sa.Connection, project: str | None) -> list[str]:
    """Finds the ids of the jobs that are done but not in the index."""
    query = sa.select(jobs.c.id, jobs.c.project).where(
        jobs.c.basis.is_(None), unindexed(connection, jobs.c.status) == Status.DONE
    )
    return [row.id for row in connection.execute(query) if project in (None, row.project)]


def projects(connection: sa.Connection) -> list[str]:
    return sorted(connection.scalars(sa.select(heads.c.project)))


def latest_rows(
    connection: sa.Connection,
    project: str,
    limit: int,
    after: str | None,
    label: str | None,
    mark: str | None,
    verdicts: Collection[str],
) -> list[Row]:
    """Lists each mark's latest entry, among the jobs with the label if one is given, in the order of the marks."""
    keys = sa.select(latest.c.job, latest.c.mark).filter_by(project=project, label=label or ANY_LABEL)
    if mark is not None:
        keys = keys.where(latest.c.mark == mark)
    if verdicts:
        keys = keys.where(latest.c.verdict.in_(verdicts))
    if after is not None:
        keys = keys.where(latest.c.mark > after)
    return sorted(_rows(connection, project, keys.order_by(latest.c.mark).limit(limit)), key=lambda row: row.entry.mark)


def history_rows(
    connection: sa.Connection,
    project: str,
    limit: int,
    after: tuple[int, str] | None,
    label: str | None,
    mark: str | None,
    verdicts: Collection[str],
) -> list[Row]:
    """Lists every entry, the oldest job first."""
    job, first = members.c.job, after[0] if after else 0
    keys = sa.select(job, members.c.mark)
    verdict: sa.ColumnElement[str] = members.c.verdict
    if mark is None:
        keys = keys.where(members.c.project == project)
    else:
        keys = keys.where(members.c.mark == mark, unindexed(connection, members.c.project) == project)
        verdict = unindexed(connection, verdict)
    keys = keys.where(verdict.in_(verdicts) if verdicts else unindexed(connection, verdict).is_not(None))
    if after is not None:
        keys = keys.where((job > after[0]) | (members.c.mark > after[1]))
    keys = keys.order_by(*((job, members.c.mark) if mark is None else (job,))).limit(limit)
    if label is None:
        return sorted(_rows(connection, project, keys.where(job >= first)))
    labelled = sa.select(labels.c.job).where(
        labels.c.label == label, labels.c.project == project, labels.c.job >= first
    )
    # The first few jobs with the label nearly always fill the page, and a common label has very many.
    few = connection.scalars(labelled.order_by(labels.c.job).limit(2 * limit)).all()
    rows = _rows(connection, project, keys.where(job.in_(few)))
    if len(rows) < limit and len(few) == 2 * limit:
        rows = _rows(connection, project, keys.where(job.in_(labelled)))
    return sorted(rows)


def _rows(connection: sa.Connection, project: str, keys: sa.Select[*tuple[Any, ...]]) -> list[Row]:
    """The page's keys are found first, since an index alone can give them."""
    plan_for_each_value(connection)
    page = keys.subquery()
    same = sa.and_(members.c.project == project, members.c.job == page.c.job, members.c.mark == page.c.mark)
    query = sa.select(members.c.job, *_ENTRY).join_from(page, members, same)
    return [Row(job, Entry(*entry)) for job, *entry in connection.execute(query)]
