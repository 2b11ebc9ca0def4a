import pytest
from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher

from services.plant.access import passwords


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    """The same Argon2 at its lowest cost, since these tests hash hundreds of times."""
    monkeypatch.setattr(passwords, "_ARGON2", PasswordHash([Argon2Hasher(1, 8, 1)]))
    passwords._decoy.cache_clear()
    yield
    passwords._decoy.cache_clear()
