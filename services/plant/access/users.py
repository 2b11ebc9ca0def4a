"""The people who sign in."""

import secrets
from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel
from sqlmodel import col, select

from domain.errors import BadInput, Conflict, NotFound
from domain.model import Id, Label, Model
from domain.names import name_key
from services.plant.access.passwords import Hashed
from services.plant.access.roles import Role
from services.plant.access.sessions import end_sessions_of
from services.plant.access.throttling import forget_tries
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.store.tables.users import User

PIN_ROLES: tuple[Role, ...] = ("scheduler", "operator", "maintenance", "viewer")
"""A few digits on a shared tablet must not end a hold or make a user."""


class NewUser(Model):
    name: Id
    role: Role


class UserQuery(Paging):
    q: Label = ""
    role: Role | None = None


class UserView(BaseModel):
    id: str
    name: str
    role: str
    has_password: bool
    has_pin: bool
    created_at: datetime
    disabled_at: datetime | None


def find_user(tx: Tx, name: str) -> User | None:
    return tx.db.exec(select(User).where(User.key == name_key(name))).first()


def user_named(tx: Tx, name: str) -> User:
    if (user := find_user(tx, name)) is None:
        raise NotFound(f"there is no user '{name}'", field="name")
    return user


def create_user(tx: Tx, new: NewUser, *, password: Hashed | None = None, pin: Hashed | None = None) -> User:
    if known := find_user(tx, new.name):
        raise Conflict(f"there is already a user '{known.name}'", field="name")
    _check_pin(new.role, pin)
    user = User(
        id=secrets.token_hex(6),
        name=new.name,
        key=name_key(new.name),
        role=new.role,
        password_hash=password,
        pin_hash=pin,
        created_at=tx.now,
    )
    tx.db.add(user)
    tx.db.flush()
    tx.emit("user.created", user.id, name=user.name, role=user.role)
    return user


def set_password(tx: Tx, user: User, password: Hashed) -> None:
    user.password_hash = password
    forget_tries(tx, "password", user.key)
    _changed(tx, user, "password")


def set_pin(tx: Tx, user: User, pin: Hashed | None) -> None:
    _check_pin(user.role, pin)
    user.pin_hash = pin
    forget_tries(tx, "PIN", user.key)
    _changed(tx, user, "pin")


def set_role(tx: Tx, user: User, role: Role) -> None:
    if role == user.role:
        return
    _keep_an_admin(tx, user)
    user.role = role
    if role not in PIN_ROLES:
        user.pin_hash = None
    _changed(tx, user, "role")


def set_disabled(tx: Tx, user: User, disabled: bool) -> None:
    if disabled == (user.disabled_at is not None):
        return
    if disabled:
        _keep_an_admin(tx, user)
    user.disabled_at = tx.now if disabled else None
    _changed(tx, user, "disabled" if disabled else "enabled")


def sign_out_everywhere(tx: Tx, user: User) -> None:
    _changed(tx, user, "signed_out")


def admins(tx: Tx) -> Sequence[User]:
    """The admins who can sign in."""
    able = col(User.disabled_at).is_(None), col(User.password_hash).is_not(None)
    return tx.db.exec(select(User).where(User.role == "admin", *able)).all()


def names_with_pin(tx: Tx) -> Sequence[str]:
    able = col(User.disabled_at).is_(None), col(User.pin_hash).is_not(None)
    return tx.db.exec(select(User.name).where(*able).order_by(col(User.key))).all()


def user_view(user: User) -> UserView:
    has = {"has_password": user.password_hash is not None, "has_pin": user.pin_hash is not None}
    return UserView.model_validate(user.model_dump() | has)


def list_users(tx: Tx, wanted: UserQuery) -> Page[UserView]:
    query = select(User)
    if wanted.role:
        query = query.where(User.role == wanted.role)
    if wanted.q:
        query = query.where(containing(wanted.q, col(User.name)))
    return paged(tx, query, col(User.key), wanted, user_view)


def _check_pin(role: str, pin: Hashed | None) -> None:
    if pin is not None and role not in PIN_ROLES:
        raise BadInput(f"is not for an {role}, who signs in with a password", field="pin")


def _keep_an_admin(tx: Tx, user: User) -> None:
    if [admin.id for admin in admins(tx)] == [user.id]:
        raise Conflict(f"{user.name} is the only admin: make another first")


def _changed(tx: Tx, user: User, change: str) -> None:
    """Whoever signed in on the old terms signs in again."""
    end_sessions_of(tx, user)
    tx.emit("user.changed", user.id, name=user.name, role=user.role, change=change)
