"""API keys."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "keys",
        sa.Column("id", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("sha256", "name", "project", "role", "created_at")),
        sa.Column("revoked_at", sa.Text),
        sa.UniqueConstraint("sha256", name="keys_by_sha256"),
    )
