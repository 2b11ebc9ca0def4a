"""Passwords, PINs and their hashes. Hashing is slow, so do it outside a transaction."""

import secrets
import unicodedata
from functools import cache
from threading import BoundedSemaphore
from typing import NewType

from pwdlib import PasswordHash

from domain.errors import BadInput

Hashed = NewType("Hashed", str)

SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 200
SHORTEST_PIN, LONGEST_PIN = 4, 12

_ARGON2 = PasswordHash.recommended()
# Each hash takes 64 MiB, so a crowd at the sign-in page waits its turn.
_HASHING = BoundedSemaphore(2)


def hash_password(password: str) -> Hashed:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise BadInput(f"must have {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters", field="password")
    if len(set(password)) < 4:
        raise BadInput("is too easy to guess: use more different characters", field="password")
    return _hash(password)


def hash_pin(pin: str) -> Hashed:
    if not (pin.isascii() and pin.isdigit() and SHORTEST_PIN <= len(pin) <= LONGEST_PIN):
        raise BadInput(f"must be {SHORTEST_PIN} to {LONGEST_PIN} digits", field="pin")
    if len(set(pin)) == 1 or pin in "01234567890" or pin in "09876543210":
        raise BadInput("is too easy to guess: avoid one repeated digit, or digits in a row", field="pin")
    return _hash(pin)


def matches(secret: str, stored: str | None) -> bool:
    """Takes as long when nothing is stored, so the time does not tell which names exist."""
    compared = stored or _decoy()
    with _HASHING:
        return _ARGON2.verify(_spelling(secret), compared) and stored is not None


def _hash(secret: str) -> Hashed:
    with _HASHING:
        return Hashed(_ARGON2.hash(_spelling(secret)))


def _spelling(secret: str) -> bytes:
    """Keyboards differ on whether ä is one character or two."""
    return unicodedata.normalize("NFKC", secret).encode(errors="replace")


@cache
def _decoy() -> str:
    return _hash(secrets.token_urlsafe())
