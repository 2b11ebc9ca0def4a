"""What every API route shares: the token and role are checked before any of the body is read."""

import hashlib
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from typing import Annotated, Any, cast

from fastapi import APIRouter, Depends, Header, HTTPException, Path, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from fastapi.security import HTTPBearer

from domain.errors import BadInput
from domain.model import Model
from services.api import addresses  # noqa: F401  (routes compile their paths with its convertor)
from services.api.calls import Call
from services.api.forms import refuse_query
from services.api.problems import MEDIA_TYPE
from services.formats.json_file import read_json, validated
from services.plant.access.roles import GRANTED, Actor, Permission
from services.plant.access.tokens import token_actor
from services.plant.core.plant import Plant

_SHORT_BODY = 10_000
_NO = ("false", "0", "no", "off", "")
_bearer = HTTPBearer(auto_error=False, description="From `liftgate token create`.")


@dataclass(frozen=True)
class Needs:
    """A route's dependency on a permission. A route without one cannot be made."""

    permission: Permission

    async def __call__(
        self,
        request: Request,
        _token: Annotated[object, Depends(_bearer)],
        idempotency_key: Annotated[
            str | None, Header(min_length=1, max_length=200, pattern=r"^[ -~]+$", include_in_schema=False)
        ] = None,
    ) -> Call:
        status = request.scope["route"].status_code or 200
        return Call(
            request.app.state.plant, request.state.actor, status, idempotency_key, request.state.fingerprint
        )


MayRead = Annotated[Call, Depends(Needs("read"))]
MayOrder = Annotated[Call, Depends(Needs("order"))]
MayCast = Annotated[Call, Depends(Needs("cast"))]
MayTest = Annotated[Call, Depends(Needs("test"))]
MayEngineer = Annotated[Call, Depends(Needs("engineer"))]
MayLift = Annotated[Call, Depends(Needs("lift"))]
MayRig = Annotated[Call, Depends(Needs("rig"))]
MayMaintain = Annotated[Call, Depends(Needs("maintain"))]
MayQuarantine = Annotated[Call, Depends(Needs("quarantine"))]
MayHold = Annotated[Call, Depends(Needs("hold"))]
MayAdminister = Annotated[Call, Depends(Needs("admin"))]

RowNumber = Annotated[int, Path(ge=1, lt=2**31)]
"""A whole-number id in a path, within what the databases can compare."""

_IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Send the same key again within 24 hours, and the request is not carried out twice.",
    "schema": {"type": "string", "minLength": 1, "maxLength": 200, "pattern": "^[ -~]+$"},
}


class _StrictRequest(Request):
    async def json(self) -> Any:
        return self.state.json


class GuardedRoute(APIRoute):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        (needs,) = [one.call for one in self.dependant.dependencies if isinstance(one.call, Needs)]
        self.permission = needs.permission
        self.ignores_preview = "GET" not in (self.methods or ()) and not (
            any(param.name == "preview" for param in self.dependant.query_params)
            or any(one.call is refuse_query for one in self.dependant.dependencies)
        )
        extra = {"x-roles": list(GRANTED[self.permission]), **(self.openapi_extra or {})}
        self.openapi_extra = (
            {"parameters": [_IDEMPOTENCY_KEY], **extra} if "POST" in (self.methods or ()) else extra
        )

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(plain: Request) -> Response:
            request = _StrictRequest(plain.scope, plain.receive)
            request.state.actor = await self._admit(request)
            if self.ignores_preview and request.query_params.get("preview", "false").lower() not in _NO:
                raise BadInput("this address has no preview, so nothing was done", field="preview")
            request.state.fingerprint = (
                await _fingerprint(request) if "idempotency-key" in request.headers else ""
            )
            if self.body_field is not None and "json" in request.headers.get("content-type", "").lower():
                body = await request.body()
                request.state.json = await run_in_threadpool(self._parsed, body) if body else None
            return await handle(request)

        return guarded

    def _parsed(self, body: bytes) -> Any:
        """FastAPI validates on the event loop, where a long body would stop every other request."""
        value, model = read_json(body), self.body_field and self.body_field.field_info.annotation
        is_model = isinstance(model, type) and issubclass(model, Model) and isinstance(value, dict)
        return validated(cast(type[Model], model), value) if is_model and len(body) > _SHORT_BODY else value

    async def _admit(self, request: Request) -> Actor:
        token = await _bearer(request)
        actor = (
            await run_in_threadpool(_actor_of, request.app.state.plant, token.credentials) if token else None
        )
        if not actor:
            detail = "send a valid token as 'Authorization: Bearer TOKEN'"
            raise HTTPException(401, detail, headers={"WWW-Authenticate": "Bearer"})
        if not actor.may(self.permission):
            roles = " or ".join(GRANTED[self.permission])
            raise HTTPException(403, f"this needs the role {roles}, and the token's is {actor.role}")
        return actor


def api_router(tag: str, *, max_body_size: int | None = None) -> APIRouter:
    problem = {"content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}}
    return APIRouter(
        prefix="/api/v1",
        tags=[tag],
        route_class=GuardedRoute,
        max_body_size=max_body_size,
        generate_unique_id_function=lambda route: route.name,
        responses={
            "4XX": {"description": "Not carried out, and why", **problem},
            "503": {"description": "The database did not answer", **problem},
        },
    )


def _actor_of(plant: Plant, secret: str) -> Actor | None:
    with plant.reading() as tx:
        return token_actor(tx, secret)


async def _fingerprint(request: Request) -> str:
    body = await request.body()
    # A client draws a new boundary for each try of the same upload.
    if boundary := request.headers.get("content-type", "").partition("boundary=")[2].strip('"'):
        body = body.replace(boundary.encode(errors="replace"), b"")
    return hashlib.sha256(
        f"{request.method} {request.url.path}?{request.url.query}\n".encode() + body
    ).hexdigest()
