"""Starlette refuses too large a body in plain text. This says it like any other error, with the limit."""

from collections.abc import Callable
from dataclasses import dataclass

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.middleware.body_limit import MAX_BODY_SIZE_SCOPE_KEY
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from domain.errors import TooLarge

MOST_BODY_BYTES = 1_000_000
"""Unless a route states its own limit."""


@dataclass
class ExplainBodyLimit:
    app: ASGIApp
    respond: Callable[[Request, Exception], Response]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        replaced = False

        async def explaining(message: Message) -> None:
            nonlocal replaced
            if message.get("status") == 413 and "text/plain" in Headers(scope=message).get(
                "content-type", ""
            ):
                replaced = True
                limit = scope.get(MAX_BODY_SIZE_SCOPE_KEY, MOST_BODY_BYTES)
                error = TooLarge(
                    f"is larger than the {limit / 1e6:.3g} MB that this address takes", field="body"
                )
                response = await run_in_threadpool(self.respond, Request(scope), error)
                await response(scope, receive, send)
            elif not replaced:
                await send(message)

        await self.app(scope, receive, explaining)
