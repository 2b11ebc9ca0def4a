"""The record's latest time, checks of outdated designs, and corrected pieces."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute(
        "INSERT INTO heartbeats (part, at) SELECT 'record', time FROM events ORDER BY time DESC LIMIT 1"
    )
    op.add_column("catalogue_versions", sa.Column("changed_in", sa.JSON(none_as_null=True), nullable=True))
    op.create_table(
        "design_checks",
        sa.Column("design_id", sa.String(), nullable=False),
        sa.Column("rules_version", sa.Integer(), nullable=False),
        sa.Column("catalogue_version", sa.Integer(), nullable=False),
        sa.Column("finding", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(["design_id"], ["designs.id"], name="fk_design_checks_design_id"),
        sa.PrimaryKeyConstraint("design_id", "rules_version", "catalogue_version", name="pk_design_checks"),
    )
    op.create_table(
        "own_lines",
        sa.Column("piece_id", sa.String(), nullable=False),
        sa.Column("line", sa.JSON(), nullable=False),
        sa.Column("ordered_digest", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["piece_id"], ["pieces.id"], name="fk_own_lines_piece_id"),
        sa.PrimaryKeyConstraint("piece_id", name="pk_own_lines"),
    )
    op.create_index("ix_designs_order_id_status", "designs", ["order_id", "status"])
    op.create_index("ix_designs_order_id_revision_mark", "designs", ["order_id", "revision", "mark"])
