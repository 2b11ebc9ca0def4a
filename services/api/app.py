"""The HTTP application, without its pages."""

from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, FastAPI
from starlette.types import ASGIApp, Lifespan, Receive, Scope, Send

from domain.errors import Rejected
from services.api import health
from services.api.addresses import KeepSegments
from services.api.limits import MOST_BODY_BYTES, ExplainBodyLimit
from services.api.problems import EXPECTED_ERRORS, Problem, problem_response
from services.discovery import modules_of
from services.plant.core.plant import Plant
from services.precedence import going_first
from services.settings import Settings


@dataclass
class _RequestsFirst:
    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with going_first():
            await self.app(scope, receive, send)


class _Api(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        respond: Any = self.exception_handlers[Rejected]
        return _RequestsFirst(ExplainBodyLimit(super().build_middleware_stack(), respond))

    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}")
        document["components"]["schemas"] |= {**problem.pop("$defs"), "Problem": problem}
        return document


def create_api(plant: Plant, settings: Settings, lifespan: Lifespan[FastAPI] | None = None) -> FastAPI:
    app = _Api(
        title="Liftgate",
        summary="May this piece be lifted now?",
        version=version("liftgate"),
        # FastAPI's viewers load their scripts from the internet, which a plant may not have.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        max_body_size=MOST_BODY_BYTES,
        lifespan=lifespan,
    )
    app.state.plant, app.state.settings = plant, settings
    app.add_middleware(KeepSegments)
    for kind in (*EXPECTED_ERRORS, Exception):
        app.add_exception_handler(kind, problem_response)
    for module in (health, *modules_of("services.api.routes")):
        add_routes(app, module.router)
    return app


def add_routes(app: FastAPI, router: APIRouter) -> None:
    """As they are. `include_router` would build each again, at the first request that passes it."""
    app.router.routes.extend(router.routes)
