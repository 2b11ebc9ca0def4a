"""Errors as pages for people, and as problems for programs."""

from contextlib import suppress

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from services.api.problems import problem_of, problem_response
from services.pages.shell.guard import visit_of
from services.pages.shell.headers import add_security_headers
from services.pages.shell.rendering import here, url
from services.pages.shell.visit import Visit
from services.plant.core.settings import PlantSettings
from services.store.outages import STORE_FAILURES


def error_response(request: Request, error: Exception) -> Response:
    visit: Visit | None = getattr(request.state, "visit", None)
    for_a_person = "text/html" in request.headers.get("accept", "") and not request.url.path.startswith(
        "/api/"
    )
    if visit is None and not for_a_person:
        return problem_response(request, error)
    if visit is None and isinstance(error, HTTPException):
        with suppress(*STORE_FAILURES):
            visit = visit_of(request)
    # With no visit even now, the database may be what failed.
    response = _error_page(visit or Visit(request, None, PlantSettings()), error)
    # The answer to an unforeseen error does not pass through the middleware.
    add_security_headers(request.scope, response.headers)
    return response


def _error_page(visit: Visit, error: Exception) -> Response:
    problem, request = problem_of(error), visit.request
    if problem.status == 401:
        if visit.is_partial or "text/event-stream" in request.headers.get("accept", ""):
            return problem.response({"HX-Refresh": "true"})
        back = here(request) if request.method == "GET" else "/"
        return visit.redirect(url("/sign-in", next=None if back == "/" else back))
    if visit.is_partial:
        return problem.response()
    response = visit.page("error.html", problem=problem)
    response.status_code = problem.status
    response.headers.update(getattr(error, "headers", None) or {})
    return response
