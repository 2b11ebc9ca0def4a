"""Loads, and moves that were made without an approval."""

from datetime import datetime

from sqlmodel import Field

from services.store.columns import Table


class Load(Table, table=True):
    """What leaves the plant on one vehicle. Its pieces name it in `load_id`."""

    __tablename__ = "loads"

    id: str = Field(primary_key=True)
    number: int = Field(unique=True)
    note: str = ""
    created_at: datetime
    created_by: str
    dispatched_at: datetime | None = None
    dispatched_by: str | None = None


class Move(Table, table=True):
    __tablename__ = "moves"

    id: int | None = Field(default=None, primary_key=True)
    piece_id: str = Field(foreign_key="pieces.id", index=True)
    stage: str
    at: datetime
    reason: str
    safe_cube_mpa: float | None
    """At the time of the move, as far as was known when it was recorded."""
    required_cube_mpa: float | None
    lift_id: str | None = Field(default=None, foreign_key="lifts.id", index=True)
    """The approval that no longer stood, if it was reported as that lift's completion."""
    hold_id: int | None = Field(default=None, foreign_key="holds.id")
    recorded_at: datetime
    recorded_by: str
    undone_at: datetime | None = None
    undone_by: str | None = None
    undone_for: str | None = None
