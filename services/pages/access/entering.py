"""What the ways of signing in share."""

from fastapi import Response

from domain.errors import BadInput
from services.pages.shell.cookies import read_cookie, write_cookie
from services.pages.shell.forms import Form
from services.pages.shell.rendering import own_page
from services.pages.shell.visit import Visit
from services.plant.access.passwords import Hashed, hash_password
from services.plant.access.sessions import OpenedSession, end_session

_HOME = {"operator": "/tablet", "maintenance": "/devices"}


def enter(visit: Visit, session: OpenedSession, address: str = "", message: str = "") -> Response:
    """Gives the browser the session in place of any it had, and leads to the address or the role's home."""
    _end_own_session(visit)
    response = visit.redirect(own_page(address) or _HOME.get(session.role, "/"), message)
    write_cookie(visit.request, response, "session", session.secret, session.lasts)
    return response


def leave(visit: Visit, message: str = "") -> Response:
    _end_own_session(visit)
    response = visit.redirect("/sign-in", message)
    write_cookie(visit.request, response, "session", "")
    return response


def client_address(visit: Visit) -> str:
    return visit.request.client.host if visit.request.client else ""


def repeated_password(form: Form) -> Hashed:
    if form.text("password") != form.text("again"):
        raise BadInput("is not the same as the password", field="again")
    return hash_password(form.text("password"))


def _end_own_session(visit: Visit) -> None:
    if visit.user is not None:
        visit.write(lambda tx: end_session(tx, read_cookie(visit.request, "session")))
