"""The tables as they are today. A change here needs a migration."""

import sqlalchemy as sa

metadata = sa.MetaData()

# The end of each project's chain. Its row is also the lock under which the project changes.
heads = sa.Table(
    "heads",
    metadata,
    sa.Column("project", sa.Text, primary_key=True),
    sa.Column("sequence", sa.BigInteger, nullable=False),
    sa.Column("hash", sa.Text, nullable=False),
)

events = sa.Table(
    "events",
    metadata,
    sa.Column("project", sa.Text, primary_key=True),
    sa.Column("sequence", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("job_id", sa.Text),
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("hash", sa.Text, nullable=False),
    sa.Column("body", sa.Text, nullable=False),  # the very text that was hashed; JSONB would rewrite it
    sa.Index("events_by_job", "job_id"),
    sa.Index("events_by_hash", "hash"),
    sa.Index("events_by_action", "action", "project", "sequence"),
)

files = sa.Table(
    "files",
    metadata,
    sa.Column("sha256", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

# Every column follows from the key's events, and verification holds it to them.
keys = sa.Table(
    "keys",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    *(sa.Column(name, sa.Text, nullable=False) for name in ("sha256", "name", "project", "role", "created_at")),
    sa.Column("revoked_at", sa.Text),
    sa.UniqueConstraint("sha256", name="keys_by_sha256"),
)

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    # These follow from the job's events, and verification holds them to that.
    sa.Column("id", sa.Text, nullable=False),
    sa.Column("project", sa.Text, nullable=False),
    sa.Column("type", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("submitted_by", sa.Text, nullable=False),
    sa.Column("submitted_at", sa.Text, nullable=False),
    sa.Column("input_sha256", sa.Text, nullable=False),
    sa.Column("title", sa.Text),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("verdict", sa.Text),
    sa.Column("error", sa.Text),
    sa.Column("finished_at", sa.Text),
    sa.Column("result_sha256", sa.Text),
    sa.Column("waived", sa.Integer, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("receipt_sequence", sa.BigInteger, nullable=False),
    sa.Column("receipt_hash", sa.Text, nullable=False),
    sa.Column("decision", sa.Text),  # of the latest review
    sa.Column("basis", sa.Text),  # follows from the result; null until the job is in the index
    # These belong to the queue.
    sa.Column("progress", sa.Double, nullable=False),
    sa.Column("due", sa.Double, nullable=False),  # Unix time at which the lease ends, or the message is sent again
    sa.UniqueConstraint("id", name="jobs_by_id"),
    sa.UniqueConstraint("project", "idempotency_key", name="jobs_by_idempotency_key"),
    sa.Index("jobs_by_project", "project", "number"),
    sa.Index("jobs_by_status", "status", "project", "number"),
    *(sa.Index(f"newest_jobs_by_{column}", column, "number") for column in ("status", "verdict", "type")),
    *(
        sa.Index(f"jobs_by_{column}", column, "number", "project")
        for column in ("submitted_by", "submitted_at", "decision", "basis")
    ),
)

inputs, results = (
    sa.Table(
        name,
        metadata,
        sa.Column("job_id", sa.Text, sa.ForeignKey("jobs.id"), primary_key=True),
        sa.Column("body", sa.Text, nullable=False),
    )
    for name in ("inputs", "results")
)

# Verification holds the project, the URL and the secret to the webhook's event.
webhooks = sa.Table(
    "webhooks",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    *(sa.Column(name, sa.Text, nullable=False) for name in ("project", "url", "secret", "created_at")),
    sa.Column("cursor", sa.BigInteger, nullable=False),  # the events up to this one are sent, or are in `deliveries`
)

# The events that a receiver has not accepted yet.
deliveries = sa.Table(
    "deliveries",
    metadata,
    sa.Column("webhook", sa.Text, sa.ForeignKey("webhooks.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("sequence", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("due", sa.Double, nullable=False),  # Unix time of the next attempt; 0 before the first
    sa.Column("error", sa.Text),
    sa.Index("deliveries_by_due", "webhook", "due", "sequence"),
)


# The tables below are an index. They follow from the events and the results, and verification holds them to those.


def _text(name: str, nullable: bool = False) -> sa.Column[str]:
    """Both databases sort it by code point."""
    return sa.Column(name, sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=nullable)


def _job() -> sa.Column[int]:
    return sa.Column("job", sa.BigInteger, nullable=False)  # its number


# What results rest on; see `services.job_types.basis`.
bases = sa.Table("bases", metadata, _text("sha256"), _text("body"), sa.PrimaryKeyConstraint("sha256"))

labels = sa.Table(
    "labels",
    metadata,
    _job(),
    _text("label"),  # name=value
    _text("project"),
    sa.PrimaryKeyConstraint("job", "label"),
    sa.Index("labels_by_label", "label", "job", "project"),
    sqlite_with_rowid=False,
)

# Each mark of each result.
members = sa.Table(
    "members",
    metadata,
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
    sa.Index("members_by_mark", "mark", "job", "project", "verdict"),
    sa.Index("members_by_verdict", "project", "verdict", "job", "mark"),
    sqlite_with_rowid=False,
)

# Each mark's last job, in the whole project and under each label.
latest = sa.Table(
    "latest",
    metadata,
    *map(_text, ("project", "label", "mark")),
    _job(),
    _text("verdict"),
    sa.PrimaryKeyConstraint("project", "label", "mark"),
    sa.Index("latest_by_verdict", "project", "label", "verdict", "mark", "job"),
    sqlite_with_rowid=False,
)
