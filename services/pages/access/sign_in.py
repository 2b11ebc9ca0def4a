"""Signing in by password, by PIN on a tablet, or with one click in the demo; and signing out."""

import re
from datetime import timedelta

from fastapi import Response

from domain.errors import BadInput, NotFound
from services.pages.access.entering import client_address, enter, leave
from services.pages.shell.cookies import read_cookie, write_cookie
from services.pages.shell.guard import Public, page_router
from services.pages.shell.visit import Visit
from services.plant.access.roles import Role
from services.plant.access.sessions import open_session
from services.plant.access.signing_in import sign_in_by_password, sign_in_by_pin
from services.plant.access.tablets import enrolled_tablet
from services.plant.access.users import (
    NewUser,
    admins,
    create_user,
    find_user,
    names_with_pin,
    set_disabled,
    set_role,
)

TABLET_COOKIE_LASTS = timedelta(days=400)
"""The longest that browsers allow. Each sign-in by PIN renews it."""

_DEMO_USERS: dict[Role, str] = {
    "admin": "Production lead",
    "operator": "Crane operator",
    "maintenance": "Fitter",
}
_LOOPBACK_HOST = re.compile(r"(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?")

router = page_router(max_body_size=10_000)


@router.get("/sign-in")
def sign_in_page(visit: Public) -> Response:
    with visit.plant.reading() as tx:
        tablet = enrolled_tablet(tx, read_cookie(visit.request, "tablet"))
        return visit.page(
            "access/sign_in.html",
            tablet=tablet,
            names=[(name, name) for name in names_with_pin(tx)] if tablet else [],
            has_admin=bool(admins(tx)),
            one_click=_is_local_demo(visit),
            next=_next(visit),
        )


@router.post("/sign-in")
def sign_in(visit: Public) -> Response:
    with visit.form as form:
        session = sign_in_by_password(
            visit.plant, form.text("name"), form.text("password"), client_address(visit)
        )
        return enter(visit, session, _next(visit))
    return sign_in_page(visit)


@router.post("/sign-in/pin")
def sign_in_on_tablet(visit: Public) -> Response:
    tablet = read_cookie(visit.request, "tablet")
    with visit.form as form:
        session = sign_in_by_pin(
            visit.plant, form.text("name"), form.text("pin"), client_address(visit), tablet
        )
        response = enter(visit, session, _next(visit))
        write_cookie(visit.request, response, "tablet", tablet, TABLET_COOKIE_LASTS)
        return response
    return sign_in_page(visit)


@router.post("/sign-in/demo")
def sign_in_to_demo(visit: Public) -> Response:
    if not _is_local_demo(visit):
        raise NotFound("only the demo, opened on its own machine, signs in without a password")
    role = next((role for role in _DEMO_USERS if role == visit.form.text("role")), None)
    if role is None:
        raise BadInput(f"must be {', '.join(_DEMO_USERS)}", field="role")
    with visit.plant.transaction() as tx:
        user = find_user(tx, _DEMO_USERS[role]) or create_user(tx, NewUser(name=_DEMO_USERS[role], role=role))
        # A visitor who tried out the users' page must still get back in.
        set_role(tx, user, role)
        set_disabled(tx, user, False)
        session = open_session(tx, user)
    return enter(visit, session, _next(visit))


@router.post("/sign-out")
def sign_out(visit: Public) -> Response:
    return leave(visit)


def _next(visit: Visit) -> str:
    return visit.request.query_params.get("next", "")


def _is_local_demo(visit: Visit) -> bool:
    """A site that points its own name at this machine arrives with that name as the host."""
    request = visit.request
    return bool(request.app.state.settings.demo and _LOOPBACK_HOST.fullmatch(request.headers.get("host", "")))
