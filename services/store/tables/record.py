"""The event log, the outbox, and what else keeps the service itself running."""

from datetime import datetime

from sqlalchemy import JSON, BigInteger, Index, Integer
from sqlmodel import Field

from services.store.columns import Json, Table


class Event(Table, table=True):
    """Only ever added to. `data` is kept as the text that was hashed."""

    __tablename__ = "events"
    __table_args__ = (Index(None, "piece_id", "piece_sequence"), Index(None, "subject", "sequence"))

    sequence: int = Field(
        primary_key=True,
        sa_type=BigInteger().with_variant(Integer, "sqlite"),
        sa_column_kwargs={"autoincrement": False},
    )
    type: str
    time: datetime
    subject: str
    actor: str
    piece_id: str | None = None
    piece_sequence: int | None = None
    data: str
    hash: str


class Job(Table, table=True):
    """Work that a transaction asked for. The row stays until a worker has done it."""

    __tablename__ = "outbox"

    id: str = Field(primary_key=True)
    kind: str
    subject: str
    created_at: datetime
    due_at: datetime = Field(index=True)
    claimed_until: datetime | None = None
    sends: int = 0
    failures: int = 0


class Heartbeat(Table, table=True):
    __tablename__ = "heartbeats"

    part: str = Field(primary_key=True)
    at: datetime


class SettingsSection(Table, table=True):
    __tablename__ = "settings"

    name: str = Field(primary_key=True)
    value: Json = Field(sa_type=JSON)


class StoredAnswer(Table, table=True):
    """The answer given to a request that carried an Idempotency-Key."""

    __tablename__ = "stored_answers"

    caller: str = Field(primary_key=True)
    key: str = Field(primary_key=True)
    fingerprint: str
    status: int
    body: str
    at: datetime = Field(index=True)
