"""Rigs, and what becomes of a piece."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    _add_columns()
    _add_yard()
    _add_rigs()


def _add_columns() -> None:
    for table, name, kind in (
        ("pieces", "scrapped_at", _TIME),
        ("pieces", "scrapped_for", sa.String()),
        ("pieces", "replacement_id", sa.String()),
        ("pieces", "load_id", sa.String()),
        ("pieces", "dispatched_at", _TIME),
        ("lifts", "reported_at", _TIME),
        ("lifts", "late", sa.Boolean()),
        ("lifts", "follow_up", sa.String()),
        ("lifts", "undone_at", _TIME),
        ("lifts", "undone_by", sa.String()),
        ("lifts", "undone_for", sa.String()),
    ):
        op.add_column(table, sa.Column(name, kind, nullable=True))
    op.create_index("ix_pieces_load_id", "pieces", ["load_id"])
    op.create_index("ix_lifts_follow_up", "lifts", ["follow_up"])


def _add_yard() -> None:
    op.create_table(
        "loads",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("created_at", _TIME, nullable=False),
        sa.Column("created_by", sa.String(), nullable=False),
        sa.Column("dispatched_at", _TIME, nullable=True),
        sa.Column("dispatched_by", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_loads")),
        sa.UniqueConstraint("number", name=op.f("uq_loads_number")),
    )
    op.create_table(
        "moves",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("piece_id", sa.String(), nullable=False),
        sa.Column("stage", sa.String(), nullable=False),
        sa.Column("at", _TIME, nullable=False),
        sa.Column("reason", sa.String(), nullable=False),
        sa.Column("safe_cube_mpa", sa.Float(), nullable=True),
        sa.Column("required_cube_mpa", sa.Float(), nullable=True),
        sa.Column("lift_id", sa.String(), nullable=True),
        sa.Column("hold_id", sa.Integer(), nullable=True),
        sa.Column("recorded_at", _TIME, nullable=False),
        sa.Column("recorded_by", sa.String(), nullable=False),
        sa.Column("undone_at", _TIME, nullable=True),
        sa.Column("undone_by", sa.String(), nullable=True),
        sa.Column("undone_for", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(["piece_id"], ["pieces.id"], name=op.f("fk_moves_piece_id")),
        sa.ForeignKeyConstraint(["lift_id"], ["lifts.id"], name=op.f("fk_moves_lift_id")),
        sa.ForeignKeyConstraint(["hold_id"], ["holds.id"], name=op.f("fk_moves_hold_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_moves")),
    )
    op.create_index("ix_moves_piece_id", "moves", ["piece_id"])
    op.create_index("ix_moves_lift_id", "moves", ["lift_id"])


def _add_rigs() -> None:
    op.create_table(
        "rigs",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("devices", sa.JSON(), nullable=False),
        sa.Column("changed_at", _TIME, nullable=False),
        sa.Column("changed_by", sa.String(), nullable=False),
        sa.Column("retired_at", _TIME, nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rigs")),
        sa.UniqueConstraint("key", name=op.f("uq_rigs_key")),
    )
    op.create_table(
        "taken_rigs",
        sa.Column("holder", sa.String(), nullable=False),
        sa.Column("rig_id", sa.String(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("scanned", sa.JSON(), nullable=False),
        sa.Column("since", _TIME, nullable=False),
        sa.ForeignKeyConstraint(["rig_id"], ["rigs.id"], name=op.f("fk_taken_rigs_rig_id")),
        sa.PrimaryKeyConstraint("holder", name=op.f("pk_taken_rigs")),
    )
