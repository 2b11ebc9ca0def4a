"""Rigs, and what becomes of a piece."""

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    pass
