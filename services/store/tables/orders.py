"""Orders, designs, pieces and holds."""

from datetime import datetime

from sqlalchemy import JSON, Index
from sqlmodel import Field

from services.store.columns import Json, Table


class OrderRow(Table, table=True):
    """An order at its newest revision."""

    __tablename__ = "orders"

    id: str = Field(primary_key=True)
    number: int = Field(unique=True)
    revision: int
    project: str
    status: str = Field(index=True)
    received_at: datetime


class OrderRevision(Table, table=True):
    __tablename__ = "order_revisions"

    order_id: str = Field(primary_key=True, foreign_key="orders.id")
    revision: int = Field(primary_key=True)
    body: Json = Field(sa_type=JSON)
    received_at: datetime


class DesignRow(Table, table=True):
    """A design and the line that it answers. Never changed: a new design is a new row."""

    __tablename__ = "designs"
    __table_args__ = (Index(None, "order_id", "revision", "position"),)

    id: str = Field(primary_key=True)
    order_id: str = Field(foreign_key="orders.id")
    revision: int
    position: int | None
    """The line's place in its revision; None for a check of anchors cast in, or once designed again."""
    mark: str
    status: str
    line: Json = Field(sa_type=JSON)
    design: Json = Field(sa_type=JSON)
    created_at: datetime


class Piece(Table, table=True):
    __tablename__ = "pieces"
    __table_args__ = (
        Index(None, "readiness", "number"),
        Index(None, "readiness", "next_stage", "number"),
        Index(None, "readiness", "next_stage", "design_id", "order_id"),
        Index(None, "order_id", "number"),
    )

    id: str = Field(primary_key=True)
    number: int = Field(unique=True)
    order_id: str = Field(foreign_key="orders.id")
    mark: str = Field(index=True)
    design_id: str | None = Field(default=None, foreign_key="designs.id")
    """None while a worker has yet to design, or check again, the piece."""
    built_design_id: str | None = Field(default=None, foreign_key="designs.id")
    """The last design that it had before it was cast, whose line says what was built."""
    cancelled: bool = False
    pour_id: str | None = Field(default=None, index=True)
    anchors: Json | None = Field(default=None, sa_type=JSON(none_as_null=True))
    """The anchors of its last passing design; once it is cast, the ones that it holds."""
    anchors_changed_at: datetime | None = None
    anchors_confirmed: bool = False
    anchors_recorded: bool = False
    """Someone recorded anchors other than the design's."""
    demoulded_at: datetime | None = None
    last_stage: str | None = None
    """These two follow from its completed lifts and recorded moves."""
    scrapped_at: datetime | None = None
    scrapped_for: str | None = None
    replacement_id: str | None = None
    """The piece that is cast in place of this scrapped one."""
    load_id: str | None = Field(default=None, index=True)
    dispatched_at: datetime | None = None

    # Derived, for lists and events. The gate never reads these.
    readiness: str = "planned"
    next_stage: str | None = "demould"
    required_cube_mpa: float | None = None
    ready_stages: str = ""
    awaited_cube_mpa: float | None = None


class Hold(Table, table=True):
    """Stops every lift of one piece, or of all the pieces of a pour, until an engineer ends it."""

    __tablename__ = "holds"

    id: int | None = Field(default=None, primary_key=True)
    piece_id: str | None = Field(default=None, foreign_key="pieces.id", index=True)
    pour_id: str | None = Field(default=None, index=True)
    cause: str
    reason: str
    placed_at: datetime
    placed_by: str
    ended_at: datetime | None = Field(default=None, index=True)
    ended_by: str | None = None
    ended_for: str | None = None
