"""Lifting sheets, parts lists and certificates."""

from typing import Annotated, Literal

from fastapi import Query, Response

from domain.model import Label
from services.api.downloads import TableFormat, gives_file, pdf_download, table_download
from services.api.guard import MayRead, api_router
from services.documents.parts import PartsList, parts_document, parts_table
from services.documents.pdf import PDF_TYPE
from services.formats.table.writer import CSV_TYPE, XLSX_TYPE
from services.plant.orders.parts import parts_list
from services.plant.overview.certificate import piece_certificate
from services.plant.overview.sheets import SheetView, line_sheet, order_sheets, piece_sheet

router = api_router("sheets")

MixId = Annotated[Label, Query(description="A mix's id, to estimate the hours in the mould.")]
SheetFormat = Literal["json", "pdf"]


@router.get("/orders/{id}/sheets/{mark}", response_model=SheetView, responses=gives_file(PDF_TYPE))
def get_line_sheet(
    id: str, mark: str, call: MayRead, mix: MixId = "", format: SheetFormat = "json"
) -> SheetView | Response:
    sheet = call.read(lambda tx: line_sheet(tx, id, mark, mix))
    return pdf_download(sheet.document) if format == "pdf" else sheet.view


@router.get("/orders/{id}/sheets.pdf", response_class=Response, responses=gives_file(PDF_TYPE))
def get_order_sheets(id: str, call: MayRead, mix: MixId = "") -> Response:
    """Every line's sheet, for an order of up to 50 lines."""
    return pdf_download(*call.read(lambda tx: order_sheets(tx, id, mix)), name=f"Lifting sheets {id}")


@router.get("/elements/{id}/sheet", response_model=SheetView, responses=gives_file(PDF_TYPE))
def get_element_sheet(
    id: str, call: MayRead, mix: MixId = "", format: SheetFormat = "json"
) -> SheetView | Response:
    """A cast piece keeps its anchors, so its design may differ from its line's."""
    sheet = call.read(lambda tx: piece_sheet(tx, id, mix))
    return pdf_download(sheet.document) if format == "pdf" else sheet.view


@router.get(
    "/orders/{id}/parts", response_model=PartsList, responses=gives_file(CSV_TYPE, XLSX_TYPE, PDF_TYPE)
)
def get_order_parts(
    id: str, call: MayRead, format: Literal[SheetFormat, TableFormat] = "json"
) -> PartsList | Response:
    listed = call.read(lambda tx: parts_list(tx, id))
    if format == "json":
        return listed
    if format == "pdf":
        return pdf_download(parts_document(listed))
    return table_download(*parts_table(listed), f"Parts list {id}", format)


@router.get("/elements/{id}/certificate.pdf", response_class=Response, responses=gives_file(PDF_TYPE))
def get_element_certificate(id: str, call: MayRead) -> Response:
    """Each approved lift with its stored evidence. 409 if no lift of the piece was ever approved."""
    return pdf_download(call.read(lambda tx: piece_certificate(tx, id)))
