"""Mounting the pages. Any module under this package may hold a `router` from `page_router()`."""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from services.api.app import add_routes
from services.api.problems import EXPECTED_ERRORS
from services.discovery import modules_of
from services.pages.shell.errors import error_response
from services.pages.shell.guard import PageRoute
from services.pages.shell.headers import SecurityHeaders
from services.pages.shell.live import Watcher
from services.pages.shell.static_files import FOLDERS, LASTING


def add_pages(app: FastAPI) -> None:
    app.state.watcher = Watcher()
    app.add_middleware(SecurityHeaders)
    for kind in (*EXPECTED_ERRORS, Exception):
        app.add_exception_handler(kind, error_response)
    for module in modules_of("services.pages"):
        if router := getattr(module, "router", None):
            if not all(isinstance(route, PageRoute) for route in router.routes):
                raise TypeError(f"{module.__name__} has a route that is not from page_router()")
            add_routes(app, router)
    for base in (LASTING, "/static"):
        for address, folder in FOLDERS.items():
            app.mount(base + address, StaticFiles(directory=folder))
