"""Receivers of events, and the log of what was sent to them."""

from datetime import datetime

from sqlalchemy import JSON, BigInteger
from sqlmodel import Field

from services.store.columns import Table


class Webhook(Table, table=True):
    __tablename__ = "webhooks"

    id: str = Field(primary_key=True)
    url: str
    secret: str = Field(repr=False)
    types: list[str] = Field(sa_type=JSON)
    active: bool
    after: int = Field(sa_type=BigInteger)
    """The sequence of the last event that was delivered or passed over."""
    failures: int = 0
    deliveries: int = 0
    created_at: datetime


class Delivery(Table, table=True):
    """One attempt. Only a webhook's newest are kept."""

    __tablename__ = "webhook_deliveries"

    webhook_id: str = Field(primary_key=True, foreign_key="webhooks.id")
    number: int = Field(primary_key=True)
    sent_at: datetime
    event_id: str
    event_type: str
    sequence: int = Field(sa_type=BigInteger)
    delivered: bool
    status: int | None
    error: str | None
    duration_ms: int
