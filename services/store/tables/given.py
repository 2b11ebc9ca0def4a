"""Designs made elsewhere."""

from datetime import datetime

from sqlmodel import Field

from services.store.columns import Table


class GivenAcceptance(Table, table=True):
    """Kept apart from the order, so that its sender cannot accept a design."""

    __tablename__ = "given_acceptances"

    order_id: str = Field(primary_key=True, foreign_key="orders.id")
    mark: str = Field(primary_key=True)
    line_digest: str
    accepted_by: str
    accepted_at: datetime
