"""The plant's own catalogue, and the anchors that its engineers have pinned."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from services.store.columns import Json, Table


class CatalogueVersion(Table, table=True):
    """All the plant's rows, as one file gave them. Never changed: a new file is a new version."""

    __tablename__ = "catalogue_versions"

    version: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    digest: str
    row_count: int
    rows: list[Json] = Field(sa_type=JSON)
    loaded_at: datetime
    loaded_by: str
    changed_in: dict[str, int] | None = Field(default=None, sa_type=JSON(none_as_null=True))
    """For each anchor, the last version up to this one that changed its figures."""


class AnchorPin(Table, table=True):
    """Kept apart from the order, whose revisions are its sender's to number."""

    __tablename__ = "anchor_pins"

    order_id: str = Field(primary_key=True, foreign_key="orders.id")
    mark: str = Field(primary_key=True)
    pin: Json = Field(sa_type=JSON)
