"""Being signed in. The browser holds a random secret, and the database its hash."""

import secrets
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, delete
from sqlmodel import col

from services.plant.access.roles import Actor
from services.plant.access.tokens import secret_hash
from services.plant.core.tx import Tx
from services.store.tables.users import Tablet, User, UserSession

SESSION_LASTS = timedelta(hours=12)
VIEWER_SESSION_LASTS = timedelta(days=30)
"""A board on the wall has nobody to sign it in each shift."""


class OpenedSession(NamedTuple):
    secret: str
    lasts: timedelta
    role: str


def open_session(tx: Tx, user: User, tablet: Tablet | None = None) -> OpenedSession:
    _end(tx, col(UserSession.expires_at) <= tx.now)
    lasts = VIEWER_SESSION_LASTS if user.role == "viewer" and tablet is None else SESSION_LASTS
    secret = secrets.token_urlsafe(32)
    tx.db.add(
        UserSession(
            hash=secret_hash(secret),
            user_id=user.id,
            tablet_id=tablet.id if tablet else None,
            created_at=tx.now,
            expires_at=tx.now + lasts,
        )
    )
    return OpenedSession(secret, lasts, user.role)


def session_actor(tx: Tx, secret: str) -> Actor | None:
    """The user's id is the actor's."""
    session = tx.find(UserSession, secret_hash(secret)) if secret else None
    if session is None or tx.now >= session.expires_at:
        return None
    user = tx.require(User, session.user_id, "user")
    return Actor(user.id, user.name, user.role) if user.disabled_at is None else None


def end_session(tx: Tx, secret: str) -> None:
    _end(tx, col(UserSession.hash) == secret_hash(secret))


def end_sessions_of(tx: Tx, user: User) -> None:
    _end(tx, col(UserSession.user_id) == user.id)


def end_sessions_on(tx: Tx, tablet: Tablet) -> None:
    _end(tx, col(UserSession.tablet_id) == tablet.id)


def _end(tx: Tx, which: ColumnElement[bool]) -> None:
    tx.db.exec(delete(UserSession).where(which))
