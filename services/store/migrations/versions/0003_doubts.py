"""Doubts and corrections."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_TIME = sa.DateTime(timezone=True)

# Until now only a probe's end was stored. One that no other probe's start explains was set by a person.
_TAKEN_OFF = """
UPDATE probes SET taken_off_ms = end_ms
WHERE end_ms < 9007199254740992
AND NOT EXISTS (SELECT 1 FROM probes AS o WHERE o.sensor = probes.sensor AND o.start_ms = probes.end_ms)
AND NOT EXISTS (SELECT 1 FROM probes AS o WHERE o.pour_id = probes.pour_id AND o.start_ms = probes.end_ms)
"""


def upgrade() -> None:
    for table in ("pours", "pour_tests", "verifications"):
        op.add_column(table, sa.Column("voided_at", _TIME))
        op.add_column(table, sa.Column("voided_by", sa.String()))
        op.add_column(table, sa.Column("voided_for", sa.String()))
    for table in ("pours", "calibrations"):
        op.add_column(table, sa.Column("doubted_at", _TIME))
    op.add_column("probes", sa.Column("taken_off_ms", sa.BigInteger()))
    op.add_column("probes", sa.Column("moved_ms", sa.BigInteger()))
    op.execute(_TAKEN_OFF)

    op.create_table(
        "doubts",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("message", sa.String(), nullable=False),
        sa.Column("consequence", sa.String(), nullable=False),
        sa.Column("question", sa.String(), nullable=False),
        sa.Column("pour_id", sa.String()),
        sa.Column("piece_id", sa.String()),
        sa.Column("sensor_id", sa.String()),
        sa.Column("test_id", sa.Integer()),
        sa.Column("log_id", sa.Integer()),
        sa.Column("calibration_id", sa.Integer()),
        sa.Column("raised_at", _TIME, nullable=False),
        sa.Column("raised_by", sa.String(), nullable=False),
        sa.Column("outcome", sa.String()),
        sa.Column("settled_at", _TIME),
        sa.Column("settled_by", sa.String()),
        sa.Column("settled_for", sa.String()),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.Column("stops_lift", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_doubts")),
    )
    op.create_table(
        "withheld",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("doubt_id", sa.Integer(), nullable=False),
        sa.Column("pour_id", sa.String(), nullable=False),
        sa.Column("sensor_id", sa.String()),
        sa.Column("from_ms", sa.BigInteger(), nullable=False),
        sa.Column("until_ms", sa.BigInteger(), nullable=False),
        sa.Column("kept", sa.JSON(none_as_null=True)),
        sa.ForeignKeyConstraint(["doubt_id"], ["doubts.id"], name=op.f("fk_withheld_doubt_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_withheld")),
    )
    op.create_table(
        "log_files",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("pour_id", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("sensors", sa.JSON(), nullable=False),
        sa.Column("first_ms", sa.BigInteger(), nullable=False),
        sa.Column("last_ms", sa.BigInteger(), nullable=False),
        sa.Column("entered_at", _TIME, nullable=False),
        sa.Column("entered_by", sa.String(), nullable=False),
        sa.Column("voided_at", _TIME),
        sa.Column("voided_by", sa.String()),
        sa.Column("voided_for", sa.String()),
        sa.ForeignKeyConstraint(["pour_id"], ["pours.id"], name=op.f("fk_log_files_pour_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_log_files")),
    )
    op.create_table(
        "log_readings",
        sa.Column("sensor", sa.Integer(), nullable=False),
        sa.Column("ms", sa.BigInteger(), nullable=False),
        sa.Column("celsius", sa.Double(), nullable=False),
        sa.Column("log_id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("sensor", "ms", "celsius", "log_id", name=op.f("pk_log_readings")),
        sqlite_with_rowid=False,
    )
    for table, column in (
        ("doubts", "pour_id"),
        ("doubts", "calibration_id"),
        ("doubts", "open"),
        ("withheld", "doubt_id"),
        ("withheld", "pour_id"),
        ("log_files", "pour_id"),
        ("set_aside_readings", "reason"),
    ):
        op.create_index(op.f(f"ix_{table}_{column}"), table, [column])
