"""Slowing down guesses. The counts are in the database, so they hold over processes and restarts."""

import math
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import delete
from sqlmodel import col

from domain.errors import Rejected
from services.plant.access.tokens import secret_hash
from services.plant.core.tx import Tx
from services.store.tables.users import SignInTries

Secret = Literal["password", "PIN"]
"""Counted apart, so that guesses from the office cannot lock an operator out of a tablet."""

FREE_TRIES = 5
FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=30), timedelta(minutes=15)
ADDRESS_TRIES, ADDRESS_WINDOW = 30, timedelta(minutes=10)
REMEMBERED = timedelta(hours=24)


class TooManyTries(Rejected):
    """Nothing was checked."""


def count_try(tx: Tx, secret: Secret, name_key: str, address: str) -> None:
    """Counts a try as failed before it is checked, so that tries sent all at once are counted too."""
    tx.db.exec(delete(SignInTries).where(col(SignInTries.last_at) < tx.now - REMEMBERED))
    of_name, of_address = _tries(tx, secret, "name", name_key), _tries(tx, secret, "address", address)
    if tx.now >= of_address.first_at + ADDRESS_WINDOW:
        of_address.failures, of_address.first_at = 0, tx.now
    wait = max(_name_open_at(of_name), _address_open_at(of_address)) - tx.now
    if (seconds := math.ceil(wait.total_seconds())) > 0:
        span = f"{seconds} s" if seconds <= 90 else f"{math.ceil(seconds / 60)} min"
        raise TooManyTries(f"too many wrong tries: wait {span}, or ask an admin for a new {secret}")
    for tries in (of_name, of_address):
        tries.failures, tries.last_at = tries.failures + 1, tx.now
        tx.db.add(tries)


def try_succeeded(tx: Tx, secret: Secret, name_key: str, address: str) -> None:
    forget_tries(tx, secret, name_key)
    of_address = _tries(tx, secret, "address", address)
    of_address.failures = max(of_address.failures - 1, 0)


def forget_tries(tx: Tx, secret: Secret, name_key: str) -> None:
    tx.db.exec(delete(SignInTries).where(col(SignInTries.key) == _key(secret, "name", name_key)))


def _name_open_at(tries: SignInTries) -> datetime:
    if tries.failures < FREE_TRIES:
        return tries.first_at
    doublings = min(tries.failures - FREE_TRIES, 10)
    return tries.last_at + min(FIRST_WAIT * (1 << doublings), LONGEST_WAIT)


def _address_open_at(tries: SignInTries) -> datetime:
    return tries.first_at + ADDRESS_WINDOW if tries.failures >= ADDRESS_TRIES else tries.first_at


def _tries(tx: Tx, *subject: str) -> SignInTries:
    key = _key(*subject)
    return tx.db.get(SignInTries, key) or SignInTries(key=key, failures=0, first_at=tx.now, last_at=tx.now)


def _key(*subject: str) -> str:
    """Hashed, because people type their password into the name's field."""
    return secret_hash("\n".join(subject))
