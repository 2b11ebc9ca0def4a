"""A user's own password and PIN."""

from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import Response

from domain.errors import BadInput
from services.pages.access.entering import client_address, enter, repeated_password
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.visit import Visit
from services.plant.access.passwords import hash_pin
from services.plant.access.sessions import open_session
from services.plant.access.signing_in import WrongSecret, proven
from services.plant.access.users import PIN_ROLES, set_password, set_pin, user_view
from services.plant.core.tx import Tx
from services.store.tables.users import User

router = page_router(max_body_size=10_000)


@router.get("/account")
def account(visit: MayRead) -> Response:
    person = visit.read(lambda tx: user_view(tx.require(User, visit.actor.id, "user")))
    return visit.page("access/account.html", person=person, pin_roles=PIN_ROLES)


@router.post("/account/password")
def change_own_password(visit: MayRead) -> Response:
    with visit.form as form:
        password = repeated_password(form)
        with _with_present_password(visit) as (tx, user):
            set_password(tx, user, password)
            session = open_session(tx, user)
        return enter(
            visit, session, "/account", "Your password is changed, and you are signed out elsewhere."
        )
    return account(visit)


@router.post("/account/pin")
def change_own_pin(visit: MayRead) -> Response:
    with visit.form as form:
        pin = hash_pin(form.text("pin"))
        with _with_present_password(visit) as (tx, user):
            set_pin(tx, user, pin)
            session = open_session(tx, user)
        return enter(visit, session, "/account", "Your PIN is changed, and you are signed out elsewhere.")
    return account(visit)


@contextmanager
def _with_present_password(visit: Visit) -> Iterator[tuple[Tx, User]]:
    present = visit.form.text("present")
    try:
        with proven(visit.plant, visit.actor.name, "password", present, client_address(visit)) as proof:
            yield proof
    except WrongSecret:
        raise BadInput("is not your password", field="present") from None
