"""Inspection rounds, and messages to people."""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    pass
