"""People who are sent messages, and the log of what was sent to them."""

from datetime import datetime

from sqlalchemy import JSON, BigInteger
from sqlmodel import Field

from services.store.columns import Table


class Recipient(Table, table=True):
    __tablename__ = "recipients"

    id: str = Field(primary_key=True)
    name: str
    user: str | None
    """The name of the user who may choose its topics."""
    address: str = Field(repr=False)
    service: str
    topics: list[str] = Field(sa_type=JSON)
    active: bool
    after: int = Field(sa_type=BigInteger)
    """The sequence of the last event that was told or passed over."""
    failures: int = 0
    deliveries: int = 0
    created_at: datetime


class SentNotice(Table, table=True):
    """One attempt. Only a recipient's newest are kept."""

    __tablename__ = "sent_notices"

    recipient_id: str = Field(primary_key=True, foreign_key="recipients.id")
    number: int = Field(primary_key=True)
    sent_at: datetime
    title: str
    body: str
    causes: list[str] = Field(sa_type=JSON)
    delivered: bool
    error: str | None
