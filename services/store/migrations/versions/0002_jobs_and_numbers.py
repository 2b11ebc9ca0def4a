"""Jobs that end, and numbers that are never used twice."""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    pass
