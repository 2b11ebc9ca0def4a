"""Beds, the plan to strip, what orders plan, and labels."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "labels",
        sa.Column("key", sa.String(), primary_key=True),
        sa.Column("code", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("target", sa.String(), index=True),
        sa.Column("order_id", sa.String()),
        sa.Column("mark", sa.String()),
    )
    op.create_index("ix_labels_order_id_mark", "labels", ["order_id", "mark"])
    op.create_table(
        "beds",
        sa.Column("id", sa.String(), primary_key=True),
        sa.Column("sensors", sa.JSON(), nullable=False),
        sa.Column("mix", sa.String()),
        sa.Column("tilts", sa.Boolean()),
        sa.Column("strip_at", sa.String()),
        sa.Column("in_use", sa.Boolean(), nullable=False),
    )
    op.create_table(
        "prepared_pieces",
        sa.Column("piece_id", sa.String(), sa.ForeignKey("pieces.id"), primary_key=True),
        sa.Column("bed_id", sa.String(), sa.ForeignKey("beds.id"), nullable=False, index=True),
        sa.Column("prepared_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("seen", sa.String()),
        sa.Column("seen_by", sa.String()),
    )
    op.create_table(
        "pour_plans",
        sa.Column("pour_id", sa.String(), sa.ForeignKey("pours.id"), primary_key=True),
        sa.Column("pour_number", sa.Integer(), nullable=False),
        sa.Column("bed_id", sa.String(), sa.ForeignKey("beds.id")),
        sa.Column("strip_by", sa.DateTime(timezone=True)),
        sa.Column("had_forecast", sa.Boolean(), nullable=False),
        sa.Column("announced_ready", sa.Boolean(), nullable=False),
    )
    op.create_index("ix_pour_plans_bed_id_pour_number", "pour_plans", ["bed_id", "pour_number"])
    op.create_table(
        "line_plans",
        sa.Column("order_id", sa.String(), sa.ForeignKey("orders.id"), primary_key=True),
        sa.Column("mark", sa.String(), primary_key=True),
        sa.Column("cast_date", sa.Date(), index=True),
        sa.Column("bed", sa.String()),
        sa.Column("drawing", sa.String()),
        sa.Column("notes", sa.JSON(), nullable=False),
    )
