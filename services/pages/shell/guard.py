"""What every page route shares: the user and role are checked before any of the body is read."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse
from fastapi.routing import APIRoute

from services.api import addresses  # noqa: F401  (routes compile their paths with its convertor)
from services.pages.shell import csrf
from services.pages.shell.cookies import read_cookie
from services.pages.shell.forms import Form
from services.pages.shell.visit import Visit
from services.plant.access.roles import GRANTED, Permission
from services.plant.access.sessions import session_actor
from services.plant.core.settings import PLANT

MOST_FIELDS, MOST_FILES = 5000, 20


@dataclass(frozen=True)
class Admits:
    """A page's dependency on a permission. A route without one cannot be made."""

    permission: Permission | Literal["public"]

    async def __call__(self, request: Request) -> Visit:
        visit: Visit = request.state.visit
        return visit


Public = Annotated[Visit, Depends(Admits("public"))]
MayRead = Annotated[Visit, Depends(Admits("read"))]
MayOrder = Annotated[Visit, Depends(Admits("order"))]
MayCast = Annotated[Visit, Depends(Admits("cast"))]
MayTest = Annotated[Visit, Depends(Admits("test"))]
MayEngineer = Annotated[Visit, Depends(Admits("engineer"))]
MayLift = Annotated[Visit, Depends(Admits("lift"))]
MayMaintain = Annotated[Visit, Depends(Admits("maintain"))]
MayQuarantine = Annotated[Visit, Depends(Admits("quarantine"))]
MayHold = Annotated[Visit, Depends(Admits("hold"))]
MayAdminister = Annotated[Visit, Depends(Admits("admin"))]


class PageRoute(APIRoute):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        declared = [one.call for one in self.dependant.dependencies if isinstance(one.call, Admits)]
        if len(declared) != 1:
            raise TypeError(f"{self.path} must take exactly one of Public, MayRead, MayLift and the like")
        self.permission = declared[0].permission

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            visit = request.state.visit = await run_in_threadpool(visit_of, request)
            self._admit(visit)
            if request.method in ("GET", "HEAD"):
                return await handle(request)
            csrf.refuse_other_sites(request)
            async with request.form(max_fields=MOST_FIELDS, max_files=MOST_FILES) as posted:
                visit.form = Form(posted.multi_items(), visit.settings.zone)
                csrf.check_token(request, visit.form.text(csrf.FIELD))
                return await handle(request)

        return guarded

    def _admit(self, visit: Visit) -> None:
        if self.permission != "public" and not visit.actor.may(self.permission):
            roles = " or ".join(GRANTED[self.permission])
            raise HTTPException(403, f"this needs the role {roles}, and yours is {visit.actor.role}")


def page_router(*, max_body_size: int | None = None) -> APIRouter:
    return APIRouter(
        route_class=PageRoute,
        include_in_schema=False,
        default_response_class=HTMLResponse,
        max_body_size=max_body_size,
    )


def visit_of(request: Request) -> Visit:
    with request.app.state.plant.reading() as tx:
        return Visit(request, session_actor(tx, read_cookie(request, "session")), PLANT.read(tx))
