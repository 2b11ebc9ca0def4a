"""Beds, what is prepared and cast on them, and what orders plan for them."""

from datetime import date, datetime

from sqlalchemy import JSON, Index
from sqlmodel import Field

from services.store.columns import Json, Table


class Bed(Table, table=True):
    __tablename__ = "beds"

    id: str = Field(primary_key=True)
    sensors: list[str] = Field(sa_type=JSON)
    mix: str | None
    tilts: bool | None
    strip_at: str | None
    """The usual time of day to strip, as HH:MM at the plant."""
    in_use: bool = True


class PreparedPiece(Table, table=True):
    """A piece whose mould waits on a bed for its concrete. The gate knows nothing of it."""

    __tablename__ = "prepared_pieces"

    piece_id: str = Field(primary_key=True, foreign_key="pieces.id")
    bed_id: str = Field(foreign_key="beds.id", index=True)
    prepared_at: datetime
    seen: str | None = None
    """A digest of the shape and anchors that someone saw in the mould."""
    seen_by: str | None = None


class PourPlan(Table, table=True):
    """Where a pour lies, and when it is to be stripped. Only for a pour that has one or the other."""

    __tablename__ = "pour_plans"
    __table_args__ = (Index(None, "bed_id", "pour_number"),)

    pour_id: str = Field(primary_key=True, foreign_key="pours.id")
    pour_number: int
    bed_id: str | None = Field(foreign_key="beds.id")
    strip_by: datetime | None
    had_forecast: bool = False
    announced_ready: bool = False


class LinePlan(Table, table=True):
    """What an order's newest revision plans for a mark. Only for a line that plans something."""

    __tablename__ = "line_plans"

    order_id: str = Field(primary_key=True, foreign_key="orders.id")
    mark: str = Field(primary_key=True)
    cast_date: date | None = Field(index=True)
    bed: str | None
    drawing: str | None
    notes: Json = Field(sa_type=JSON)
