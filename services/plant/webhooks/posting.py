"""One signed POST, bounded in time whatever the receiver does."""

import asyncio
import os
import ssl
import time
from datetime import datetime
from functools import cache
from typing import NamedTuple

import httpx2
from standardwebhooks import Webhook as Signer

from services.plant.core.events import CloudEvent

ANSWER_WITHIN_S = 10.0


class Attempt(NamedTuple):
    status: int | None
    error: str | None
    duration_ms: int


def post_event(url: str, secret: str, event: CloudEvent, now: datetime) -> Attempt:
    body = event.model_dump_json().encode()
    headers = {
        "content-type": "application/cloudevents+json",
        "user-agent": "Liftgate",
        "webhook-id": event.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Signer(secret).sign(event.id, now, body),
    }
    started, status = time.monotonic(), None
    try:
        status = asyncio.run(_status(httpx2.Request("POST", url, headers=headers, content=body)))
        error = _fault_in(status)
    except TimeoutError:
        error = f"no answer within {ANSWER_WITHIN_S:g} s"
    except (httpx2.HTTPError, httpx2.InvalidURL, OSError, UnicodeError) as failure:
        error = _plain_cause(failure)
    return Attempt(status, error, round(1000 * (time.monotonic() - started)))


async def _status(request: httpx2.Request) -> int:
    """A bare transport follows no redirect, reads no proxy variable and logs no address. No body is read.

    The deadline is for the whole exchange: a timeout on each read would never end a trickling answer.
    """
    async with asyncio.timeout(ANSWER_WITHIN_S), httpx2.AsyncHTTPTransport(verify=_trusted()) as transport:
        response = await transport.handle_async_request(request)
        await response.aclose()
        return response.status_code


@cache
def _trusted() -> ssl.SSLContext:
    """The system's certificates, among which a plant keeps its own."""
    return ssl.create_default_context()


def _fault_in(status: int) -> str | None:
    if 200 <= status < 300:
        return None
    return f"answered {status}" + (": redirects are not followed" if 300 <= status < 400 else "")


def _plain_cause(failure: BaseException) -> str:
    """Never the library's own message, which may quote the address or the answer."""
    cause: BaseException | None = failure
    while cause is not None:
        if isinstance(cause, ssl.SSLError):
            return f"TLS failed: {getattr(cause, 'verify_message', None) or cause.reason}"
        if isinstance(cause, OSError) and cause.errno:
            return os.strerror(cause.errno) if cause.errno > 0 else "the host's name is not found"
        cause = cause.__cause__ or cause.__context__
    return f"no valid HTTP answer ({type(failure).__name__})"
