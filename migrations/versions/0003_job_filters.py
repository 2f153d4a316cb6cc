"""An index for each filter of the list of jobs."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    for column in ("status", "verdict", "type"):
        op.create_index(f"newest_jobs_by_{column}", "jobs", [column, "number"])
