"""MQTT messages that could not be read."""

from datetime import datetime

from sqlalchemy import BigInteger, Integer
from sqlmodel import Field

from services.store.columns import Table


class BadMessage(Table, table=True):
    """Only the newest are kept. `number` counts them all."""

    __tablename__ = "bad_messages"

    number: int = Field(
        primary_key=True,
        sa_type=BigInteger().with_variant(Integer, "sqlite"),
        sa_column_kwargs={"autoincrement": False},
    )
    received_at: datetime
    topic: str
    payload: str
    payload_bytes: int
    reason: str
