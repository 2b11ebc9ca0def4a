"""An admin's pages for users."""

from collections.abc import Callable

from fastapi import Response

from domain.errors import BadInput
from services.pages.shell.guard import MayAdminister, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.access.passwords import hash_password, hash_pin
from services.plant.access.roles import ROLES
from services.plant.access.users import (
    PIN_ROLES,
    NewUser,
    UserQuery,
    create_user,
    list_users,
    set_disabled,
    set_password,
    set_pin,
    set_role,
    sign_out_everywhere,
    user_view,
)
from services.plant.core.tx import Tx
from services.store.tables.users import User

router = page_router(max_body_size=10_000)


@router.get("/settings/users")
def users(visit: MayAdminister) -> Response:
    page = visit.read(lambda tx: list_users(tx, visit.query(UserQuery)))
    return visit.page("access/users.html", page=page, roles=ROLES)


@router.post("/settings/users")
def add_user(visit: MayAdminister) -> Response:
    with visit.form as form:
        new, typed_password, typed_pin = form.parse(NewUser), form.text("password"), form.text("pin")
        if not (typed_password or typed_pin):
            raise BadInput("give a password, a PIN or both", field="password")
        password = hash_password(typed_password) if typed_password else None
        pin = hash_pin(typed_pin) if typed_pin else None
        visit.write(lambda tx: create_user(tx, new, password=password, pin=pin))
        return visit.redirect("/settings/users", f"{new.name} is added.")
    return users(visit)


@router.get("/settings/users/{id}")
def user_page(id: str, visit: MayAdminister) -> Response:
    person = visit.read(lambda tx: user_view(tx.require(User, id, "user")))
    return visit.page("access/user.html", person=person, roles=ROLES, pin_roles=PIN_ROLES)


@router.post("/settings/users/{id}/role")
def change_role(id: str, visit: MayAdminister) -> Response:
    def change(tx: Tx, user: User) -> None:
        set_role(tx, user, visit.form.parse(NewUser, name=user.name).role)

    return _change(id, visit, change, "The role is changed.")


@router.post("/settings/users/{id}/password")
def change_password(id: str, visit: MayAdminister) -> Response:
    with visit.form as form:
        password = hash_password(form.text("password"))
        return _change(id, visit, lambda tx, user: set_password(tx, user, password), "The password is set.")
    return user_page(id, visit)


@router.post("/settings/users/{id}/pin")
def change_pin(id: str, visit: MayAdminister) -> Response:
    with visit.form as form:
        pin = hash_pin(form.text("pin"))
        return _change(id, visit, lambda tx, user: set_pin(tx, user, pin), "The PIN is set.")
    return user_page(id, visit)


@router.post("/settings/users/{id}/remove-pin")
def remove_pin(id: str, visit: MayAdminister) -> Response:
    return _change(id, visit, lambda tx, user: set_pin(tx, user, None), "The PIN is removed.")


@router.post("/settings/users/{id}/sign-out")
def sign_user_out(id: str, visit: MayAdminister) -> Response:
    return _change(id, visit, sign_out_everywhere, "The user is signed out everywhere.")


@router.post("/settings/users/{id}/disable")
def disable_user(id: str, visit: MayAdminister) -> Response:
    return _change(id, visit, lambda tx, user: set_disabled(tx, user, True), "The user is disabled.")


@router.post("/settings/users/{id}/enable")
def enable_user(id: str, visit: MayAdminister) -> Response:
    return _change(id, visit, lambda tx, user: set_disabled(tx, user, False), "The user may sign in again.")


def _change(user_id: str, visit: Visit, change: Callable[[Tx, User], None], done: str) -> Response:
    with visit.form:
        visit.write(lambda tx: change(tx, tx.require(User, user_id, "user")))
        return visit.redirect(url("/settings/users", user_id), done)
    return user_page(user_id, visit)
