"""Proving who one is. These take the plant, since the slow hash is checked between two transactions."""

from collections.abc import Iterator
from contextlib import contextmanager

import structlog

from domain.errors import BadInput, Conflict
from domain.names import name_key
from services.plant.access.passwords import matches
from services.plant.access.sessions import OpenedSession, open_session
from services.plant.access.tablets import enrolled_tablet
from services.plant.access.throttling import Secret, count_try, try_succeeded
from services.plant.access.users import PIN_ROLES, find_user
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.store.tables.users import Tablet, User

log = structlog.get_logger()


class WrongSecret(BadInput):
    """It does not say whether the name exists."""


def sign_in_by_password(plant: Plant, name: str, password: str, address: str) -> OpenedSession:
    with proven(plant, name, "password", password, address) as (tx, user):
        return open_session(tx, user)


def sign_in_by_pin(plant: Plant, name: str, pin: str, address: str, tablet_secret: str) -> OpenedSession:
    with plant.reading() as tx:
        _require_tablet(tx, tablet_secret)
    with proven(plant, name, "PIN", pin, address) as (tx, user):
        return open_session(tx, user, _require_tablet(tx, tablet_secret))


@contextmanager
def proven(plant: Plant, name: str, secret: Secret, given: str, address: str) -> Iterator[tuple[Tx, User]]:
    """A transaction in the user's name, if the password or PIN is theirs."""
    with plant.transaction() as tx:
        count_try(tx, secret, name_key(name), address)
        user = find_user(tx, name)
    checked = _stored(user, secret)
    if matches(given, checked) and user is not None:
        with plant.transaction(user.name) as tx:
            # An admin may have changed it while the hash was being checked.
            user = tx.require(User, user.id, "user")
            if _stored(user, secret) == checked:
                try_succeeded(tx, secret, user.key, address)
                yield tx, user
                log.info("user proven", user=user.name, by=secret, address=address)
                return
    log.warning("wrong name or secret", user=user and user.name, by=secret, address=address)
    raise WrongSecret(f"the name or the {secret} is wrong")


def _stored(user: User | None, secret: Secret) -> str | None:
    if user is None or user.disabled_at is not None:
        return None
    if secret == "PIN":
        return user.pin_hash if user.role in PIN_ROLES else None
    return user.password_hash


def _require_tablet(tx: Tx, secret: str) -> Tablet:
    if (tablet := enrolled_tablet(tx, secret)) is None:
        raise Conflict("a PIN works only on an enrolled tablet: sign in with a password")
    return tablet
