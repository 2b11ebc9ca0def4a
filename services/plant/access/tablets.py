"""Tablets: the browsers on which an admin has allowed signing in with a PIN."""

import secrets
from datetime import datetime

from pydantic import BaseModel
from sqlmodel import col, select

from domain.model import Id, Model
from services.plant.access.sessions import end_sessions_on
from services.plant.access.tokens import secret_hash
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.store.tables.users import Tablet


class NewTablet(Model):
    name: Id


class TabletView(BaseModel, from_attributes=True):
    id: str
    name: str
    enrolled_at: datetime
    enrolled_by: str
    revoked_at: datetime | None


def enrol_tablet(tx: Tx, new: NewTablet) -> str:
    """The secret for the tablet to keep."""
    secret = secrets.token_urlsafe(32)
    tablet = Tablet(
        id=secrets.token_hex(6),
        name=new.name,
        hash=secret_hash(secret),
        enrolled_at=tx.now,
        enrolled_by=tx.by,
    )
    tx.db.add(tablet)
    tx.emit("tablet.enrolled", tablet.id, name=tablet.name)
    return secret


def revoke_tablet(tx: Tx, tablet_id: str) -> Tablet:
    tablet = tx.require(Tablet, tablet_id, "tablet")
    if tablet.revoked_at is None:
        tablet.revoked_at = tx.now
        end_sessions_on(tx, tablet)
        tx.emit("tablet.revoked", tablet.id, name=tablet.name)
    return tablet


def enrolled_tablet(tx: Tx, secret: str) -> Tablet | None:
    tablet = tx.db.exec(select(Tablet).where(Tablet.hash == secret_hash(secret))).first()
    return tablet if tablet is not None and tablet.revoked_at is None else None


def list_tablets(tx: Tx, paging: Paging) -> Page[TabletView]:
    return paged(tx, select(Tablet), col(Tablet.id), paging, TabletView.model_validate)
