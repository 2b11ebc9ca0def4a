"""Errors as RFC 9457 problems that name the field."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus

import structlog
from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from domain.errors import Conflict, Fault, NotFound, Rejected, TooLarge, validation_faults
from services.store.outages import STORE_FAILURES, cause_of

MEDIA_TYPE = "application/problem+json"
MOST_FAULTS = 200
EXPECTED_ERRORS = (Rejected, RequestValidationError, HTTPException, ClientDisconnect, *STORE_FAILURES)

log = structlog.get_logger()


class FieldError(BaseModel):
    field: str = Field(examples=["lines[0].length_mm"])
    message: str = Field(examples=["is required"])


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldError] = []

    def response(self, headers: Mapping[str, str] | None = None) -> Response:
        return Response(self.model_dump_json(), self.status, headers, MEDIA_TYPE)


def problem_of(error: Exception) -> Problem:
    """What to tell the caller, for the API and the pages alike."""
    if isinstance(error, Rejected):
        statuses = {NotFound: 404, Conflict: 409, TooLarge: 413}
        return _problem(
            next((code for kind, code in statuses.items() if isinstance(error, kind)), 422), error.faults
        )
    if isinstance(error, RequestValidationError):
        return _problem(422, validation_faults(error.errors(), skip=1))
    if isinstance(error, HTTPException):
        return _problem(error.status_code, [Fault("", str(error.detail))])
    if isinstance(error, ClientDisconnect):
        return _problem(400, [Fault("body", "the connection closed before its end")])
    if isinstance(error, STORE_FAILURES):
        log.error("the database did not answer", cause=cause_of(error))
        message = "the database is unreachable, busy or full, so this was not carried out: try again"
        return _problem(503, [Fault("", message)])
    return _problem(500, [Fault("", "Liftgate failed on this request; its log has the cause")])


def problem_response(_request: Request, error: Exception) -> Response:
    return problem_of(error).response(getattr(error, "headers", None))


def _problem(status: int, faults: Iterable[Fault]) -> Problem:
    # A fault may quote the input, which may hold half of a surrogate pair.
    found = [Fault(*(text.encode(errors="replace").decode()[:2000] for text in fault)) for fault in faults]
    more = f"; and {len(found) - 5} more" if len(found) > 5 else ""
    return Problem(
        title=HTTPStatus(status).phrase,
        status=status,
        detail="; ".join(map(str, found[:5])) + more,
        errors=[FieldError(field=field, message=message) for field, message in found[:MOST_FAULTS] if field],
    )
