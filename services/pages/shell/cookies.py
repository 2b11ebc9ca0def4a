"""Cookies that scripts cannot read and other sites cannot post with."""

from datetime import timedelta
from typing import Literal

from fastapi import Request, Response

Cookie = Literal["session", "visitor", "tablet", "flash"]


def cookie_name(cookie: Cookie, *, port: int | None, secure: bool) -> str:
    """Browsers share cookies between ports, and the demo may run beside a plant."""
    return f"{'__Host-' if secure else ''}liftgate-{cookie}{f'-{port}' if port else ''}"


def read_cookie(request: Request, cookie: Cookie) -> str:
    return request.cookies.get(_name(request, cookie), "")


def write_cookie(
    request: Request, response: Response, cookie: Cookie, value: str, lasts: timedelta | None = None
) -> None:
    """An empty value removes the cookie."""
    max_age = 0 if not value else int(lasts.total_seconds()) if lasts else None
    secure = request.scope["scheme"] == "https"
    response.set_cookie(_name(request, cookie), value, max_age, secure=secure, httponly=True, samesite="lax")


def _name(request: Request, cookie: Cookie) -> str:
    port = request.headers.get("host", "").rpartition(":")[2]
    is_port = port.isascii() and port.isdigit() and len(port) <= 5
    return cookie_name(cookie, port=int(port) if is_port else None, secure=request.scope["scheme"] == "https")
