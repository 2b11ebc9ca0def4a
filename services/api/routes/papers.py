"""Curing reports, certificates for many pieces, and lists as spreadsheets."""

from typing import Annotated

from fastapi import Query, Response

from domain.model import Model
from services.api.downloads import GIVES_TABLE, TableFormat, gives_file, pdf_download, table_download
from services.api.guard import MayRead, api_router
from services.documents.pdf import PDF_TYPE
from services.plant.lifts.pieces import PieceQuery
from services.plant.lifts.views import LiftQuery
from services.plant.overview.certificate_sets import PER_PART, certificate_set
from services.plant.overview.curing_report import curing_report
from services.plant.overview.exports import export_lifts, export_pieces, export_pours
from services.plant.overview.pour_views import PourQuery

router = api_router("papers")

Part = Annotated[int | None, Query(ge=1, le=10_000, description=f"Required above {PER_PART} pieces.")]


class AsTable(Model):
    format: TableFormat = "csv"


class PieceExport(PieceQuery, AsTable):
    pass


class PourExport(PourQuery, AsTable):
    pass


class LiftExport(LiftQuery, AsTable):
    pass


@router.get("/pours/{id}/report.pdf", response_class=Response, responses=gives_file(PDF_TYPE))
def get_curing_report(id: str, call: MayRead) -> Response:
    return pdf_download(call.read(lambda tx: curing_report(tx, id)))


@router.get("/orders/{id}/certificates.pdf", response_class=Response, responses=gives_file(PDF_TYPE))
def get_order_certificates(id: str, call: MayRead, part: Part = None) -> Response:
    """A list of its pieces but the scrapped ones, and then the certificate of each that has one."""
    return pdf_download(*call.read(lambda tx: certificate_set(tx, "order", id, part)))


@router.get("/loads/{id}/certificates.pdf", response_class=Response, responses=gives_file(PDF_TYPE))
def get_load_certificates(id: str, call: MayRead, part: Part = None) -> Response:
    return pdf_download(*call.read(lambda tx: certificate_set(tx, "load", id, part)))


@router.get("/exports/elements", response_class=Response, responses=GIVES_TABLE)
def get_elements_export(wanted: Annotated[PieceExport, Query()], call: MayRead) -> Response:
    """All the pages of the list, up to 20,000 rows."""
    return table_download(*call.read(lambda tx: export_pieces(tx, wanted)), wanted.format)


@router.get("/exports/pours", response_class=Response, responses=GIVES_TABLE)
def get_pours_export(wanted: Annotated[PourExport, Query()], call: MayRead) -> Response:
    """All the pages of the list, up to 20,000 rows."""
    return table_download(*call.read(lambda tx: export_pours(tx, wanted)), wanted.format)


@router.get("/exports/lifts", response_class=Response, responses=GIVES_TABLE)
def get_lifts_export(wanted: Annotated[LiftExport, Query()], call: MayRead) -> Response:
    """All the pages of the list, up to 20,000 rows."""
    return table_download(*call.read(lambda tx: export_lifts(tx, wanted)), wanted.format)
