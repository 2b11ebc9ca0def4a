"""The web process: the API, the pages and their housekeeping."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import uvicorn
from fastapi import FastAPI
from starlette.types import Lifespan

from services.api.app import create_api
from services.logs import configure_logging
from services.pages.site import add_pages
from services.plant.core.plant import Plant
from services.plant.wiring import open_plant
from services.runtime.heap import settle_heap
from services.runtime.housekeeping import housekeeping
from services.runtime.queue import make_celery
from services.settings import Settings, load_settings


def create_app(plant: Plant, settings: Settings, lifespan: Lifespan[FastAPI] | None = None) -> FastAPI:
    app = create_api(plant, settings, lifespan)
    add_pages(app)
    return app


def served_app() -> FastAPI:
    """What Uvicorn calls in each of its processes."""
    settings = load_settings()
    configure_logging("api", settings.log_level)
    plant = open_plant(settings.database)

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        with housekeeping(plant, make_celery(settings)):
            settle_heap()
            yield

    return create_app(plant, settings, lifespan)


def serve(settings: Settings) -> None:
    uvicorn.run(
        f"{__name__}:served_app",
        factory=True,
        host=settings.host,
        port=settings.port,
        workers=settings.api_processes,
        forwarded_allow_ips=settings.trusted_proxies,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=75,
        # Open pages hold event streams, which never end by themselves.
        timeout_graceful_shutdown=1,
    )
