"""Answers that are files, for the API and the pages alike."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal
from urllib.parse import quote

from fastapi import Response

from services.documents.document import Document
from services.documents.pdf import PDF_TYPE, documents_pdf
from services.formats.table.writer import CSV_TYPE, XLSX_TYPE, Value, write_csv, write_xlsx

TableFormat = Literal["csv", "xlsx"]

_BINARY = {"schema": {"type": "string", "format": "binary"}}


def gives_file(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that answers with a file."""
    return {200: {"content": {media_type.partition(";")[0]: _BINARY for media_type in media_types}}}


GIVES_TABLE = gives_file(CSV_TYPE, XLSX_TYPE)


def download(content: bytes, media_type: str, filename: str, *, inline: bool = False) -> Response:
    """A file. Its name may hold anything that a user typed."""
    name = quote(filename.replace("/", "-").replace("\\", "-"), safe="")
    disposition = f"{'inline' if inline else 'attachment'}; filename*=UTF-8''{name}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def pdf_download(*documents: Document, name: str = "") -> Response:
    return download(documents_pdf(*documents), PDF_TYPE, f"{name or documents[0].title}.pdf", inline=True)


def table_download(
    headings: Sequence[str], rows: Iterable[Sequence[Value]], name: str, format: TableFormat
) -> Response:
    if format == "csv":
        return download(write_csv(headings, rows), CSV_TYPE, f"{name}.csv")
    return download(write_xlsx(headings, rows), XLSX_TYPE, f"{name}.xlsx")


def photo_response(content: bytes, media_type: str) -> Response:
    """Whatever else a user's picture holds, a browser may only show it."""
    headers = {
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox",
        "X-Content-Type-Options": "nosniff",
    }
    return Response(content, media_type=media_type, headers=headers)
