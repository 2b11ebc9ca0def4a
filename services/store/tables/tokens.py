"""API tokens, kept only as hashes."""

from datetime import datetime

from sqlmodel import Field

from services.store.columns import Table


class Token(Table, table=True):
    __tablename__ = "tokens"

    id: str = Field(primary_key=True)
    name: str
    role: str
    hash: str = Field(unique=True)
    created_at: datetime
    revoked_at: datetime | None = None
