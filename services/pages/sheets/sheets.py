"""A line's or a piece's lifting sheet, the parts list and the release certificate."""

from typing import Literal

from fastapi import Response

from domain.model import Label, Model
from services.api.downloads import TableFormat, pdf_download, table_download
from services.documents.parts import parts_document, parts_table
from services.documents.plain import system_name
from services.pages.shell.guard import MayEngineer, MayRead, page_router
from services.pages.shell.rendering import url
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.tx import Tx
from services.plant.orders.parts import parts_list
from services.plant.orders.pins import Pin, design_again, pins_of
from services.plant.overview.certificate import piece_certificate
from services.plant.overview.mix_views import MixQuery, list_mixes
from services.plant.overview.sheets import line_sheet, order_sheets, piece_sheet

router = page_router()


class _SheetQuery(Model):
    mix: Label = ""
    format: Literal["pdf"] | None = None


class _PartsQuery(Model):
    format: Literal["pdf", TableFormat] | None = None


@router.get("/orders/{id}/sheets/{mark}")
def line_sheet_page(id: str, mark: str, visit: MayRead) -> Response:
    wanted = visit.query(_SheetQuery)
    with visit.plant.reading() as tx:
        sheet = line_sheet(tx, id, mark, wanted.mix)
        mixes, pin, catalogue = _mixes(tx), pins_of(tx, id).get(mark), current_catalogue(tx)
    if wanted.format:
        return pdf_download(sheet.document)
    return visit.page(
        "sheets/line.html",
        sheet=sheet,
        mix=wanted.mix,
        mixes=mixes,
        pin=pin,
        catalogue=catalogue,
        system_name=system_name,
    )


@router.post("/orders/{id}/sheets/{mark}")
def design_line_again(id: str, mark: str, visit: MayEngineer) -> Response:
    """With the pin that the form names, or with none."""
    with visit.form as form:
        pin = form.parse(Pin) if "article" in form.typed else None
        design = visit.write(lambda tx: design_again(tx, id, mark, pin))
        address = url("/orders", id, "sheets", mark)
        if design.anchor is None:
            return visit.redirect(address, "Designed again, and there is no design.", "warn")
        return visit.redirect(
            address, f"Pieces not yet cast take {design.anchor.count} × {design.anchor.article}."
        )
    return line_sheet_page(id, mark, visit)


@router.get("/orders/{id}/sheets.pdf")
def order_sheets_pdf(id: str, visit: MayRead) -> Response:
    mix = visit.query(_SheetQuery).mix
    return pdf_download(*visit.read(lambda tx: order_sheets(tx, id, mix)), name=f"Lifting sheets {id}")


@router.get("/pieces/{id}/sheet")
def piece_sheet_page(id: str, visit: MayRead) -> Response:
    wanted = visit.query(_SheetQuery)
    sheet, mixes = visit.read(lambda tx: (piece_sheet(tx, id, wanted.mix), _mixes(tx)))
    if wanted.format:
        return pdf_download(sheet.document)
    return visit.page("sheets/piece.html", sheet=sheet, mix=wanted.mix, mixes=mixes, piece=id)


@router.get("/orders/{id}/parts")
def parts_page(id: str, visit: MayRead) -> Response:
    wanted, listed = visit.query(_PartsQuery), visit.read(lambda tx: parts_list(tx, id))
    if wanted.format is None:
        return visit.page("sheets/parts.html", order=id, document=parts_document(listed))
    if wanted.format == "pdf":
        return pdf_download(parts_document(listed))
    return table_download(*parts_table(listed), f"Parts list {id}", wanted.format)


@router.get("/pieces/{id}/certificate.pdf")
def certificate_pdf(id: str, visit: MayRead) -> Response:
    return pdf_download(visit.read(lambda tx: piece_certificate(tx, id)))


def _mixes(tx: Tx) -> list[str]:
    return [mix.id for mix in list_mixes(tx, MixQuery(limit=500)).items]
