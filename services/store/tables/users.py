"""People, their sessions and the tablets that they share. Every secret is kept only as a hash."""

from datetime import datetime

from sqlmodel import Field

from services.store.columns import Table


class User(Table, table=True):
    """Never renamed or deleted, since the record names who did what."""

    __tablename__ = "users"

    id: str = Field(primary_key=True)
    name: str
    key: str = Field(unique=True)
    """The name without its letter case."""
    role: str
    password_hash: str | None = None
    pin_hash: str | None = None
    created_at: datetime
    disabled_at: datetime | None = None


class Tablet(Table, table=True):
    """A browser on which a PIN is accepted."""

    __tablename__ = "tablets"

    id: str = Field(primary_key=True)
    name: str
    hash: str = Field(unique=True)
    enrolled_at: datetime
    enrolled_by: str
    revoked_at: datetime | None = None


class UserSession(Table, table=True):
    __tablename__ = "user_sessions"

    hash: str = Field(primary_key=True)
    user_id: str = Field(foreign_key="users.id", index=True)
    tablet_id: str | None = Field(default=None, foreign_key="tablets.id")
    """Set if the session was opened with a PIN."""
    created_at: datetime
    expires_at: datetime


class SignInTries(Table, table=True):
    """The recent failures of one name or one network address."""

    __tablename__ = "sign_in_tries"

    key: str = Field(primary_key=True)
    failures: int
    first_at: datetime
    last_at: datetime = Field(index=True)


class SetupLink(Table, table=True):
    """Lets its holder make the first admin."""

    __tablename__ = "setup_links"

    hash: str = Field(primary_key=True)
    expires_at: datetime
