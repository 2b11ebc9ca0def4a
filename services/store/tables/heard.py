"""Devices whose messages raised a question, and what people have said of their fields."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from services.store.columns import Json, Table


class HeardDevice(Table, table=True):
    __tablename__ = "heard_devices"

    id: int | None = Field(default=None, primary_key=True)
    device: str = Field(unique=True)
    topic: str
    payload: str
    heard_at: datetime
    fields: Json = Field(sa_type=JSON)
    """The last value of each field that it has sent."""
    questions: Json = Field(sa_type=JSON)
    """Each field that was ever in question, and why."""
    open: bool = True
    """A question has no answer."""
    withheld: list[str] = Field(sa_type=JSON)
    """The sensors that have lost readings to the open questions."""
    taught: list[Json] = Field(sa_type=JSON)
    taught_at: datetime | None = None
    taught_by: str | None = None
    spans: Json = Field(sa_type=JSON)
    """For each sensor, the first and last time of the readings that count only because of what was taught."""
    revision: int = Field(index=True)
    """Rises over all rows with each new question or answer, so that ingest knows when to read them again."""
