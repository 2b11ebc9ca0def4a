"""What is known of a design or a piece beside its order."""

from sqlalchemy import JSON, Index
from sqlmodel import Field, col

from services.store.columns import Json, Table
from services.store.tables.orders import DesignRow

Index(None, col(DesignRow.order_id), col(DesignRow.status))
Index(None, col(DesignRow.order_id), col(DesignRow.revision), col(DesignRow.mark))


class DesignCheck(Table, table=True):
    """A design, checked again under rules or catalogue figures that are newer than it."""

    __tablename__ = "design_checks"

    design_id: str = Field(primary_key=True, foreign_key="designs.id")
    rules_version: int = Field(primary_key=True)
    catalogue_version: int = Field(primary_key=True)
    """The one in which its anchor's figures last changed."""
    finding: str | None
    """None if it still holds."""


class OwnLine(Table, table=True):
    """An engineer's word on what a piece is. It stands in for the order's line until that changes."""

    __tablename__ = "own_lines"

    piece_id: str = Field(primary_key=True, foreign_key="pieces.id")
    line: Json = Field(sa_type=JSON)
    ordered_digest: str
