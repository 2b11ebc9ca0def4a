"""The papers, for someone who is signed in."""

from fastapi import Response
from pydantic import Field

from domain.model import Model
from services.api.downloads import pdf_download, table_download
from services.api.routes.papers import LiftExport, PieceExport, PourExport
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.visit import Visit
from services.plant.overview.certificate_sets import PER_PART, Whole, certificate_set, count_parts
from services.plant.overview.curing_report import curing_report
from services.plant.overview.exports import export_lifts, export_pieces, export_pours

router = page_router()


class _Part(Model):
    part: int | None = Field(default=None, ge=1, le=10_000)


@router.get("/pours/{id}/report.pdf")
def report(id: str, visit: MayRead) -> Response:
    return pdf_download(visit.read(lambda tx: curing_report(tx, id)))


@router.get("/orders/{id}/certificates.pdf")
def order_certificates(id: str, visit: MayRead) -> Response:
    return _certificates(visit, "order", id)


@router.get("/loads/{id}/certificates.pdf")
def load_certificates(id: str, visit: MayRead) -> Response:
    return _certificates(visit, "load", id)


@router.get("/exports/pieces")
def pieces(visit: MayRead) -> Response:
    wanted = visit.query(PieceExport)
    return table_download(*visit.read(lambda tx: export_pieces(tx, wanted)), wanted.format)


@router.get("/exports/pours")
def pours(visit: MayRead) -> Response:
    wanted = visit.query(PourExport)
    return table_download(*visit.read(lambda tx: export_pours(tx, wanted)), wanted.format)


@router.get("/exports/lifts")
def lifts(visit: MayRead) -> Response:
    wanted = visit.query(LiftExport)
    return table_download(*visit.read(lambda tx: export_lifts(tx, wanted)), wanted.format)


def _certificates(visit: Visit, whole: Whole, id: str) -> Response:
    part = visit.query(_Part).part
    if part is None and (parts := visit.read(lambda tx: count_parts(tx, whole, id))) > 1:
        return visit.page("papers/in_parts.html", whole=whole, id=id, parts=parts, per_part=PER_PART)
    return pdf_download(*visit.read(lambda tx: certificate_set(tx, whole, id, part)))
