"""Lift decisions, refusals too, each with the evidence that it was taken on."""

from datetime import datetime

from sqlalchemy import JSON, Index
from sqlmodel import Field, col

from services.store.columns import Json, Table


class Lift(Table, table=True):
    __tablename__ = "lifts"
    __table_args__ = (Index(None, "status", "number"),)

    id: str = Field(primary_key=True)
    number: int = Field(unique=True)
    piece_id: str = Field(foreign_key="pieces.id", index=True)
    pour_id: str | None = Field(index=True)
    stage: str
    status: str
    decided_at: datetime
    requested_by: str
    expires_at: datetime | None
    request: Json = Field(sa_type=JSON)
    evidence: Json = Field(sa_type=JSON)
    reasons: list[Json] = Field(sa_type=JSON)
    """Why it was refused; empty for an approval."""
    closed_at: datetime | None = None
    closed_by: str | None = None
    withdrawn_for: list[Json] = Field(default_factory=list, sa_type=JSON)
    reported_at: datetime | None = None
    """When its completion came in, if that named its own time, which is then `closed_at`."""
    late: bool | None = None
    """It was done after its approval had expired."""
    follow_up: str | None = Field(default=None, index=True)
    """Why someone should look at it: `unclosed`, or `reported_after_withdrawal`."""
    undone_at: datetime | None = None
    undone_by: str | None = None
    undone_for: str | None = None


COMPLETED = col(Lift.status).concat("") == "completed"
"""Nearly all lifts are. Written so, it keeps SQLite from going through them all by the index of statuses."""


class LiftDevice(Table, table=True):
    """A device of an approved lift."""

    __tablename__ = "lift_devices"

    serial: str = Field(primary_key=True, foreign_key="devices.serial")
    lift_id: str = Field(primary_key=True, foreign_key="lifts.id")
