"""Jobs, their inputs and results, files, API keys and the audit trail."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

# With their keys.
APPEND_ONLY = {"events": ("project", "sequence"), "inputs": ("job_id",), "results": ("job_id",), "files": ("sha256",)}


def _text(name: str, *constraints: sa.ForeignKey, nullable: bool = False, key: bool = False) -> sa.Column[str]:
    return sa.Column(name, sa.Text, *constraints, nullable=nullable, primary_key=key)


def upgrade() -> None:
    op.create_table(
        "heads", _text("project", key=True), sa.Column("sequence", sa.BigInteger, nullable=False), _text("hash")
    )
    op.create_table(
        "events",
        _text("project", key=True),
        sa.Column("sequence", sa.BigInteger, primary_key=True, autoincrement=False),
        _text("job_id", nullable=True),
        _text("action"),
        _text("hash"),
        _text("body"),
    )
    op.create_index("events_by_job", "events", ["job_id"])
    op.create_index("events_by_hash", "events", ["hash"])
    op.create_index("events_by_action", "events", ["action", "project", "sequence"])
    op.create_table("files", _text("sha256", key=True), sa.Column("content", sa.LargeBinary, nullable=False))
    op.create_table(
        "keys",
        _text("id", key=True),
        *map(_text, ("sha256", "name", "project", "role", "created_at")),
        _text("revoked_at", nullable=True),
        sa.UniqueConstraint("sha256", name="keys_by_sha256"),
    )
    op.create_table(
        "jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        *map(_text, ("id", "project", "type", "status", "submitted_by", "submitted_at", "input_sha256")),
        *(
            _text(name, nullable=True)
            for name in ("title", "idempotency_key", "verdict", "error", "finished_at", "result_sha256")
        ),
        sa.Column("waived", sa.Integer, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("receipt_sequence", sa.BigInteger, nullable=False),
        _text("receipt_hash"),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("due", sa.Double, nullable=False),
        sa.UniqueConstraint("id", name="jobs_by_id"),
        sa.UniqueConstraint("project", "idempotency_key", name="jobs_by_idempotency_key"),
    )
    op.create_index("jobs_by_project", "jobs", ["project", "number"])
    op.create_index("jobs_by_status", "jobs", ["status", "project", "number"])
    for column in ("status", "verdict", "type"):
        op.create_index(f"newest_jobs_by_{column}", "jobs", [column, "number"])
    for table in ("inputs", "results"):
        op.create_table(table, _text("job_id", sa.ForeignKey("jobs.id"), key=True), _text("body"))
    _refuse_changes()


def _refuse_changes() -> None:
    if op.get_bind().dialect.name == "sqlite":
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
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$"
    )
    for table in APPEND_ONLY:
        op.execute(
            f"CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
