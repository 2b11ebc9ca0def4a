"""What can be scanned, other than a piece's number and a device's serial, which have tables of their own."""

from sqlalchemy import Index
from sqlmodel import Field

from services.store.columns import Table


class LabelRow(Table, table=True):
    """The name of a bed or a rig, or the plant's own id for a piece."""

    __tablename__ = "labels"
    __table_args__ = (Index(None, "order_id", "mark"),)

    key: str = Field(primary_key=True)
    """The code without case or spaces."""
    code: str
    kind: str
    target: str | None = Field(default=None, index=True)
    """The id of what it names. None for a piece id that an order lists, and no piece has yet."""
    order_id: str | None = None
    mark: str | None = None
