"""Rigs: devices that hang together, and who has taken which."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from services.store.columns import Table


class Rig(Table, table=True):
    __tablename__ = "rigs"

    id: str = Field(primary_key=True)
    key: str = Field(unique=True)
    """The id without case or spaces, as `serial_key` gives it."""
    version: int = 1
    """Rises with each change of members."""
    devices: list[str] = Field(sa_type=JSON)
    changed_at: datetime
    changed_by: str
    retired_at: datetime | None = None


class TakenRig(Table, table=True):
    """The rig that an operator has in hand on one tablet, or is scanning the members of."""

    __tablename__ = "taken_rigs"

    holder: str = Field(primary_key=True)
    """The hash of the sign-in."""
    rig_id: str = Field(foreign_key="rigs.id")
    version: int
    scanned: list[str] = Field(sa_type=JSON)
    since: datetime
