"""Inspection rounds, imports in steps, and messages to people."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    _devices()
    _imports()
    _notices()


def _devices() -> None:
    op.add_column(
        "devices", sa.Column("capacity_confirmed", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    for name in ("description", "maker", "made"):
        op.add_column("devices", sa.Column(name, sa.String(), nullable=False, server_default=""))
    op.add_column("device_entries", sa.Column("saw_up_to", sa.Integer(), nullable=True))
    op.add_column("device_entries", sa.Column("details", sa.JSON(none_as_null=True), nullable=True))
    for name in ("reference", "round"):
        op.add_column("device_entries", sa.Column(name, sa.String(), nullable=True))
        op.create_index(op.f(f"ix_device_entries_{name}"), "device_entries", [name])
    op.create_index(op.f("ix_device_entries_at"), "device_entries", ["at"])


def _imports() -> None:
    op.create_table(
        "register_imports",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("started_by", sa.String(), nullable=False),
        sa.Column("accepted", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_register_imports")),
    )
    op.create_table(
        "staged_devices",
        sa.Column("import_id", sa.String(), nullable=False),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("change", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(
            ["import_id"], ["register_imports.id"], name=op.f("fk_staged_devices_import_id")
        ),
        sa.PrimaryKeyConstraint("import_id", "key", name=op.f("pk_staged_devices")),
    )
    op.create_index(op.f("ix_staged_devices_import_id_position"), "staged_devices", ["import_id", "position"])


def _notices() -> None:
    op.create_table(
        "recipients",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("user", sa.String(), nullable=True),
        sa.Column("address", sa.String(), nullable=False),
        sa.Column("service", sa.String(), nullable=False),
        sa.Column("topics", sa.JSON(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("after", sa.BigInteger(), nullable=False),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("deliveries", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_recipients")),
    )
    op.create_table(
        "sent_notices",
        sa.Column("recipient_id", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("sent_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("title", sa.String(), nullable=False),
        sa.Column("body", sa.String(), nullable=False),
        sa.Column("causes", sa.JSON(), nullable=False),
        sa.Column("delivered", sa.Boolean(), nullable=False),
        sa.Column("error", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(
            ["recipient_id"], ["recipients.id"], name=op.f("fk_sent_notices_recipient_id")
        ),
        sa.PrimaryKeyConstraint("recipient_id", "number", name=op.f("pk_sent_notices")),
    )
