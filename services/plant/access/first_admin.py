"""There is no default password. A plant with no admin offers a link that makes one, once."""

import secrets
from datetime import timedelta

from sqlalchemy import delete

from domain.errors import NotFound
from services.plant.access.passwords import Hashed
from services.plant.access.tokens import secret_hash
from services.plant.access.users import NewUser, admins, create_user
from services.plant.core.tx import Tx
from services.store.tables.users import SetupLink, User

LINK_LASTS = timedelta(hours=24)


def offer_setup(tx: Tx) -> str | None:
    """The secret of a new link, which ends any earlier one. None if the plant has an admin."""
    tx.db.exec(delete(SetupLink))
    if admins(tx):
        return None
    secret = secrets.token_urlsafe(32)
    tx.db.add(SetupLink(hash=secret_hash(secret), expires_at=tx.now + LINK_LASTS))
    return secret


def require_setup_link(tx: Tx, secret: str) -> SetupLink:
    link = tx.db.get(SetupLink, secret_hash(secret))
    if link is None or tx.now >= link.expires_at or admins(tx):
        raise NotFound("this set-up link is used or out of date: sign in, or restart Liftgate for a new one")
    return link


def make_first_admin(tx: Tx, secret: str, name: str, password: Hashed) -> User:
    tx.db.delete(require_setup_link(tx, secret))
    return create_user(tx, NewUser(name=name, role="admin"), password=password)
