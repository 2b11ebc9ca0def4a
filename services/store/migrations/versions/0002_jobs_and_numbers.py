"""The record's latest time, checks of outdated designs, and corrected pieces."""

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute(
        "INSERT INTO heartbeats (part, at) SELECT 'record', time FROM events ORDER BY time DESC LIMIT 1"
    )
