"""Headers that confine what a browser does with any answer."""

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from services.pages.shell.static_files import LASTING

SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(self), microphone=(), geolocation=()",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


class SecurityHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                add_security_headers(scope, MutableHeaders(scope=message))
            await send(message)

        await self.app(scope, receive, send_with_headers)


def add_security_headers(scope: Scope, headers: MutableHeaders) -> None:
    if headers.get("content-type") == "application/pdf":
        # A browser's own PDF viewer is an embedded object, which the pages' policy forbids.
        headers.setdefault("Content-Security-Policy", "frame-ancestors 'none'")
    for name, value in SECURITY_HEADERS.items():
        headers.setdefault(name, value)
    if "etag" in headers and scope["path"].startswith(f"{LASTING}/"):
        headers.setdefault("Cache-Control", "max-age=31536000, immutable")
    # A stored page could show a verdict that no longer holds.
    headers.setdefault("Cache-Control", "no-cache" if "etag" in headers else "no-store")
    if scope["scheme"] == "https":
        headers.setdefault("Strict-Transport-Security", "max-age=15552000")
        headers.setdefault("Cross-Origin-Opener-Policy", "same-origin")
