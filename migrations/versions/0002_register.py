"""Labels, the latest decision, the basis of each result and the register, filled from the jobs of release 0.1.0.

It runs in one transaction, so a run that is killed leaves nothing behind. It imports nothing of kentei, and knows
only what 0.1.0 stored. Verification holds what it writes to `services.job_types.indexing`.
"""

import hashlib
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import orjson
import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

Json = dict[str, Any]
APPEND_ONLY = {"bases": ("sha256",), "labels": ("job", "label"), "members": ("project", "job", "mark")}
IN_REGISTER = ("check", "analysis")
VERDICTS = ("pass", "incomplete", "fail")
MOST_SHAPES = 20
DAMAGED = (ValueError, TypeError, LookupError, AttributeError)
MEMBER_COLUMNS = ("project", "job", "mark", "kind", "verdict", "ratio", "governing", "waived", "withheld_by")


def _text(name: str, nullable: bool = False) -> sa.Column[str]:
    return sa.Column(name, sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=nullable)


def _job() -> sa.Column[int]:
    return sa.Column("job", sa.BigInteger, nullable=False)


def upgrade() -> None:
    connection = op.get_bind()
    if connection.dialect.name == "postgresql":
        op.execute("SET LOCAL idle_in_transaction_session_timeout = '10min'")  # a large result is slow to parse
    op.add_column("jobs", sa.Column("decision", sa.Text))
    op.add_column("jobs", sa.Column("basis", sa.Text))
    op.create_table("bases", _text("sha256"), _text("body"), sa.PrimaryKeyConstraint("sha256"))
    op.create_table(
        "labels",
        _job(),
        _text("label"),
        _text("project"),
        sa.PrimaryKeyConstraint("job", "label"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "members",
        _text("project"),
        _job(),
        _text("mark"),
        _text("kind"),
        _text("verdict", nullable=True),
        sa.Column("ratio", sa.Double),
        _text("governing", nullable=True),
        sa.Column("waived", sa.Integer, nullable=False),
        _text("withheld_by", nullable=True),
        sa.PrimaryKeyConstraint("project", "job", "mark"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "latest",
        *map(_text, ("project", "label", "mark")),
        _job(),
        _text("verdict"),
        sa.PrimaryKeyConstraint("project", "label", "mark"),
        sqlite_with_rowid=False,
    )
    for job in _done_jobs(connection):
        _enter(connection, job)
        _copy_decision(connection, job)
    op.execute(
        "INSERT INTO latest (project, label, mark, job, verdict) SELECT project, '', mark, job, verdict FROM members "
        "JOIN (SELECT project, mark, max(job) AS job FROM members WHERE verdict IS NOT NULL GROUP BY project, mark) "
        "AS newest USING (project, job, mark)"
    )
    for column in ("submitted_by", "submitted_at", "decision", "basis"):
        op.create_index(f"jobs_by_{column}", "jobs", [column, "number", "project"])
    op.create_index("labels_by_label", "labels", ["label", "job", "project"])
    op.create_index("members_by_mark", "members", ["mark", "job", "project", "verdict"])
    op.create_index("members_by_verdict", "members", ["project", "verdict", "job", "mark"])
    op.create_index("latest_by_verdict", "latest", ["project", "label", "verdict", "mark", "job"])
    _refuse_changes(connection)
    if connection.dialect.name == "postgresql":
        op.execute("ANALYZE jobs, members, latest")


def _done_jobs(connection: sa.Connection) -> Iterator[Any]:
    query = sa.text(
        "SELECT number, id, project, type, input_sha256, result_sha256 FROM jobs "
        "WHERE status = 'done' AND number > :after ORDER BY number LIMIT 500"
    )
    after = 0
    while jobs := connection.execute(query, {"after": after}).all():
        yield from jobs
        after = jobs[-1].number


def _intact(content: Any, digest: str) -> Any:
    content = content.encode() if isinstance(content, str) else bytes(content)
    if hashlib.sha256(content).hexdigest() != digest:
        raise ValueError("it does not match its hash")
    return orjson.loads(content)


def _events(connection: sa.Connection, job: Any, action: str) -> list[Json]:
    """Returns the details of the job's intact events of this action, oldest first."""
    rows = connection.execute(
        sa.text("SELECT sequence, action, body, hash FROM events WHERE job_id = :id"), job._mapping
    )
    found = []
    for row in sorted(rows, key=lambda row: row.sequence):
        with suppress(*DAMAGED):
            found += [_intact(row.body, row.hash)["details"]] if row.action == action else []
    return found


def _copy_decision(connection: sa.Connection, job: Any) -> None:
    with suppress(*DAMAGED):
        values = {"decision": str(_events(connection, job, "job.reviewed")[-1]["decision"]), "number": job.number}
        connection.execute(sa.text("UPDATE jobs SET decision = :decision WHERE number = :number"), values)


def _enter(connection: sa.Connection, job: Any) -> None:
    """A damaged job keeps a null basis. The service then knows that the register lacks it."""

    def stored(table: str, digest: str) -> Any:
        return _intact(connection.scalar(sa.text(f"SELECT body FROM {table} WHERE job_id = :id"), job._mapping), digest)

    try:
        result, request = stored("results", job.result_sha256), stored("inputs", job.input_sha256)
        uploads = _events(connection, job, "job.submitted")[0].get("files", {})
        if "model" in request:
            digest = _events(connection, job, "job.finished")[0]["files"]["members"]
            content = connection.scalar(sa.text("SELECT content FROM files WHERE sha256 = :digest"), {"digest": digest})
            request["members"] = _intact(content, digest)
        body = orjson.dumps(_basis(job.type, request, uploads, result), option=orjson.OPT_SORT_KEYS)
        rows = _rows(job, result)
    except DAMAGED:
        return
    basis = {"sha256": hashlib.sha256(body).hexdigest(), "body": body.decode(), "number": job.number}
    connection.execute(sa.text("INSERT INTO bases VALUES (:sha256, :body) ON CONFLICT DO NOTHING"), basis)
    connection.execute(sa.text("UPDATE jobs SET basis = :sha256 WHERE number = :number"), basis)
    if rows:
        blanks = ", ".join(f":{name}" for name in MEMBER_COLUMNS)
        connection.execute(sa.text(f"INSERT INTO members VALUES ({blanks})"), rows)


def _basis(type_name: str, request: Json, uploads: Json, result: Json) -> Json:
    checks = [check for judged in (result, *result["members"]) for check in judged.get("checks", ())]
    shapes: dict[str, set[bytes]] = {member["kind"]: set() for member in result["members"]}
    for member in request.get("members", ()):
        fields = {name: value for name, value in member.items() if name not in ("mark", "external_id")}
        shapes.get(member["kind"], set()).add(orjson.dumps(_shape(fields), option=orjson.OPT_SORT_KEYS))
    return {
        "type": type_name,
        "passed": result["verdict"] == "pass",
        "parts": sorted(request.keys() - {"project", "title", "labels"}),
        "uploads": sorted(uploads),
        "versions": {check["rule"]: check["version"] for check in checks} | result.get("rule_versions", {}),
        "lists_every_rule": "rule_versions" in result,
        "applied": sorted({check["rule"] for check in checks if check["verdict"] != "not_applicable"}),
        "measured": sorted({check["rule"].partition(".")[0] for check in checks if "observed" in check}),
        "shapes": {
            kind: [*map(orjson.loads, sorted(found))] if len(found) <= MOST_SHAPES else []
            for kind, found in shapes.items()
        },
    }


def _shape(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _shape(each) for name, each in value.items()}
    if isinstance(value, list):
        return [*map(_shape, value)]
    return 1 if type(value) in (int, float) else value


def _severity(member: Json) -> tuple[int, float]:
    unbounded = math.inf if member["verdict"] == "fail" else -1
    return VERDICTS.index(member["verdict"]), unbounded if member["ratio"] is None else member["ratio"]


def _rows(job: Any, result: Json) -> list[Json]:
    # Release 0.1.0 had no scope rule on a whole job, so only a failure of the building withholds a pass.
    own = result.get("checks", ())
    failing = next((check["rule"] for check in own if check["verdict"] == "fail" and not check.get("advisory")), None)
    waived = sum(check["verdict"] == "waived" for check in own)
    by_mark: dict[str, list[Json]] = {}
    for member in result["members"]:
        by_mark.setdefault(member["mark"][:200].replace("\0", "\ufffd"), []).append(member)
    rows = []
    for mark, members in by_mark.items():
        worst = max(members, key=_severity)
        withheld_by = failing if worst["verdict"] == "pass" else None
        verdict = "incomplete" if withheld_by else worst["verdict"]
        rows.append(
            {name: worst[name] for name in ("kind", "ratio", "governing")}
            | {"project": job.project, "job": job.number, "mark": mark, "withheld_by": withheld_by}
            | {"verdict": verdict if job.type in IN_REGISTER else None}
            | {"waived": waived + sum(member["waived"] for member in members)}
        )
    return rows


def _refuse_changes(connection: sa.Connection) -> None:
    if connection.dialect.name == "sqlite":
        for table, key in APPEND_ONLY.items():
            # REPLACE removes the old row without firing a DELETE trigger.
            same_key = " AND ".join(f"{column} = NEW.{column}" for column in key)
            replaces = f"WHEN EXISTS (SELECT 1 FROM {table} WHERE {same_key})"
            for verb, when in (("update", ""), ("delete", ""), ("insert", replaces)):
                op.execute(
                    f"CREATE TRIGGER {table}_guard_{verb} BEFORE {verb} ON {table} {when} "
                    f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
                )
        return
    op.execute(
        "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$"
    )
    for table in APPEND_ONLY:
        op.execute(
            f"CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
