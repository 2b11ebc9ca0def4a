"""Ids in addresses. Plants name things `2026/114`, so an escaped slash stays inside its segment."""

from urllib.parse import quote, unquote

from starlette.convertors import StringConvertor, register_url_convertor
from starlette.types import ASGIApp, Receive, Scope, Send

from domain.errors import BadInput
from services.api.problems import problem_of


class _Segment(StringConvertor):
    def convert(self, value: str) -> str:
        return unquote(value)

    def to_string(self, value: str) -> str:
        return quote(str(value), safe="")


register_url_convertor("str", _Segment())


class KeepSegments:
    """Splits the path before it is unescaped, and refuses the NUL that no database key can hold."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and (raw_path := scope.get("raw_path")):
            if b"%00" in raw_path or b"%00" in scope["query_string"]:
                await problem_of(BadInput("holds a NUL", field="address")).response()(scope, receive, send)
                return
            segments = (unquote(segment) for segment in raw_path.split(b"/"))
            scope["path"] = "/".join(segment.replace("%", "%25").replace("/", "%2F") for segment in segments)
        await self.app(scope, receive, send)
