"""A browser with no script, and users to sign in on it."""

import re

from fastapi.testclient import TestClient

from services.plant.access.passwords import hash_password, hash_pin
from services.plant.access.users import NewUser, create_user

PASSWORD, PIN = "wet concrete sets", "4821"


class Visitor(TestClient):
    def __init__(self, app, **options):
        super().__init__(app, headers={"Accept": "text/html"}, **options)

    def submit(self, action, **fields):
        token = re.search(r'name="csrf" content="(\w+)"', self.get("/sign-in").text)[1]
        return self.post(action, data={"csrf": token, **fields})

    def sign_in(self, name, password=PASSWORD):
        return self.submit("/sign-in", name=name, password=password)

    def by_pin(self, name, pin=PIN):
        return self.submit("/sign-in/pin", name=name, pin=pin)

    @property
    def is_signed_in(self):
        return self.get("/account", follow_redirects=False).status_code == 200


def add_user(plant, name, role="operator"):
    hashes = {"password": hash_password(PASSWORD), "pin": hash_pin(PIN) if role == "operator" else None}
    with plant.transaction() as tx:
        return create_user(tx, NewUser(name=name, role=role), **hashes).id


def signed_in(app, name):
    visitor = Visitor(app)
    visitor.sign_in(name)
    assert visitor.is_signed_in
    return visitor


def enrolled(app, plant):
    add_user(plant, "enroller", "admin")
    tablet = signed_in(app, "enroller")
    tablet.submit("/settings/tablets", name="Hall 2")
    return tablet
