"""One request for a page: who asks, what they sent, and the ways to answer."""

import secrets
from collections.abc import Callable
from datetime import timedelta
from typing import Literal, TypeVar
from urllib.parse import quote, unquote

from fastapi import HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from pydantic import BaseModel

from services.pages.shell.cookies import read_cookie, write_cookie
from services.pages.shell.csrf import browser_secret, csrf_token
from services.pages.shell.forms import Form
from services.pages.shell.rendering import render
from services.plant.access.roles import Actor, Permission
from services.plant.core.plant import Plant
from services.plant.core.settings import PlantSettings
from services.plant.core.tx import Tx

Result = TypeVar("Result")
Query = TypeVar("Query", bound=BaseModel)
Tone = Literal["good", "warn", "bad", "info"]

_FLASH_LASTS = timedelta(minutes=1)
_LONGEST_FLASH = 300


class Visit:
    def __init__(self, request: Request, user: Actor | None, settings: PlantSettings) -> None:
        self.request, self.user, self.settings = request, user, settings
        self.plant: Plant = request.app.state.plant
        self.form = Form((), settings.zone)

    @property
    def actor(self) -> Actor:
        if self.user is None:
            raise HTTPException(401, "sign in first")
        return self.user

    @property
    def is_partial(self) -> bool:
        """A script asks, for a part of the page that is already open."""
        return any(name in self.request.headers for name in ("hx-request", "x-live", "x-screen"))

    @property
    def screen_nonce(self) -> str:
        """Given when the tablet's script asks for a whole page, to show in place of the open one."""
        return self.request.headers.get("x-screen", "")

    def may(self, permission: Permission) -> bool:
        return self.user is not None and self.user.may(permission)

    def read(self, query: Callable[[Tx], Result]) -> Result:
        with self.plant.reading() as tx:
            return query(tx)

    def write(self, action: Callable[[Tx], Result]) -> Result:
        return self.plant.write(action, self.actor.name)

    def query(self, model: type[Query], **fixed: object) -> Query:
        """The address's parameters. Blank ones, as a filter form sends them, are left out."""
        return Form(self.request.query_params.multi_items(), self.settings.zone).parse(model, **fixed)

    def page(self, template: str, /, **context: object) -> Response:
        """Renders the template, with the status of the form's refusal if there was one."""
        request = self.request
        known = browser_secret(request)
        secret = known or secrets.token_urlsafe(32)
        flash = "" if self.is_partial and not self.screen_nonce else read_cookie(request, "flash")
        tone, _, message = unquote(flash).partition(":")
        shared = {
            "request": request,
            "user": self.user,
            "may": self.may,
            "form": self.form,
            "csrf": csrf_token(secret),
            "flash": {"tone": tone, "message": message} if message else None,
            "plant_name": self.settings.name,
            "zone": self.settings.zone,
            "now": self.plant.clock(),
            "demo": request.app.state.settings.demo,
        }
        response = HTMLResponse(render(template, shared, context), self.form.status)
        if not known:
            write_cookie(request, response, "visitor", secret)
        if flash:
            write_cookie(request, response, "flash", "")
        return response

    def lead_to(self, address: str, page: Callable[[], Response]) -> Response:
        """A redirect, but the tablet's script gets the page and its address, with no second request."""
        if not self.screen_nonce:
            return self.redirect(address)
        response = page()
        response.headers["Content-Location"] = address
        return response

    def redirect(self, address: str, message: str = "", tone: Tone = "good") -> Response:
        """Leads on to a page, which shows the message once."""
        response: Response = RedirectResponse(address, 303)
        if "hx-request" in self.request.headers:
            response = Response(status_code=204, headers={"HX-Redirect": response.headers["location"]})
        if message:
            short = message if len(message) <= _LONGEST_FLASH else f"{message[:_LONGEST_FLASH]}…"
            write_cookie(self.request, response, "flash", quote(f"{tone}:{short}", safe=""), _FLASH_LASTS)
        return response
