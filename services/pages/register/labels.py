"""Sheets of QR labels, to print from the browser or as a PDF."""

from typing import Literal

from fastapi import Response
from markupsafe import Markup
from pydantic import Field

from domain.model import Id, Label, Model
from services.api.downloads import download
from services.documents.labels import PER_SHEET, labels_pdf, qr_svg, sheets_of
from services.documents.pdf import PDF_TYPE
from services.pages.shell.guard import MayRead, page_router
from services.pages.shell.visit import Visit
from services.plant.devices.stickers import PER_PART, Run, device_stickers, piece_stickers
from services.plant.devices.views import DeviceFilter

router = page_router()


class Printing(Model):
    start: int = Field(default=1, ge=1, le=PER_SHEET, description="The first free label of the sheet.")
    part: int = Field(default=1, ge=1, le=10_000)
    format: Literal["html", "pdf"] = "html"


class _Devices(DeviceFilter):
    serial: Id | None = None


class _Pieces(Model):
    order: Label = ""
    pour: Label = ""
    piece: Label = ""


@router.get("/labels/devices")
def device_labels(visit: MayRead) -> Response:
    wanted, printing = visit.query(_Devices), visit.query(Printing)
    run = visit.read(lambda tx: device_stickers(tx, wanted, wanted.serial, printing.part))
    return label_sheets(visit, "Device labels", "/devices", run, printing)


@router.get("/labels/pieces")
def piece_labels(visit: MayRead) -> Response:
    wanted, printing = visit.query(_Pieces), visit.query(Printing)
    run = visit.read(lambda tx: piece_stickers(tx, printing.part, **dict(wanted)))
    return label_sheets(visit, "Piece labels", "/pieces", run, printing)


def label_sheets(visit: Visit, title: str, section: str, run: Run, printing: Printing) -> Response:
    if printing.format == "pdf" and run.stickers:
        return download(labels_pdf(title, run.stickers, printing.start - 1), PDF_TYPE, f"{title}.pdf")
    return visit.page(
        "register/labels.html",
        title=title,
        section=section,
        total=run.total,
        sheets=sheets_of(run.stickers, printing.start - 1) if run.stickers else [],
        printing=printing,
        parts=-(-run.total // PER_PART),
        per_sheet=PER_SHEET,
        qr=lambda code: Markup(qr_svg(code)),
    )
