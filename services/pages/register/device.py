"""One device: its page, its files, and taking it out of service or moving it."""

from typing import Literal

from fastapi import Response

from domain.errors import BadInput
from services.api.downloads import TableFormat, pdf_download, photo_response, table_download
from services.api.guard import RowNumber
from services.documents.inspection import amount, limit_in_words
from services.pages.register.wear_plot import plot_of, wear_rows
from services.pages.shell.guard import MayMaintain, MayQuarantine, MayRead, page_router
from services.pages.shell.rendering import url
from services.pages.shell.visit import Visit
from services.plant.core.settings import today
from services.plant.devices.certificates import certificate_of
from services.plant.devices.correcting import changes_in_words
from services.plant.devices.history import Move, Note, move_device, take_out_of_service
from services.plant.devices.photos import stored_photo
from services.plant.devices.recall import recall, recall_table
from services.plant.devices.register import particulars, require_device
from services.plant.devices.views import device_view
from services.plant.devices.wear import wear_trends
from services.plant.lifts.views import LiftQuery, list_lifts

LIFTS_SHOWN = 10

router = page_router()


@router.get("/devices/{serial}")
def device_page(serial: str, visit: MayRead) -> Response:
    with visit.plant.reading() as tx:
        row, trends = require_device(tx, serial), wear_trends(tx, serial)
        lifts = visit.query(LiftQuery, device=row.serial, limit=LIFTS_SHOWN)
        context = {
            "device": device_view(tx, serial),
            "particulars": particulars(tx, row),
            "lifts": list_lifts(tx, lifts),
            "recall": recall(tx, serial) if row.standing == "discarded" else None,
            "today": today(tx),
        }
    return visit.page(
        "register/device.html",
        plots=[plot_of(trend) for trend in trends],
        wear_rows=wear_rows(trends),
        amount=amount,
        changes_in_words=changes_in_words,
        limit_in_words=limit_in_words,
        **context,
    )


@router.post("/devices/{serial}/move")
def move_posted(serial: str, visit: MayMaintain) -> Response:
    with visit.form as form:
        move = form.parse(Move)
        visit.write(lambda tx: move_device(tx, serial, move))
        return visit.redirect(url("/devices", serial), f"Moved to {move.place}.")
    return device_page(serial, visit)


@router.post("/devices/{serial}/quarantine")
def quarantine_posted(serial: str, visit: MayQuarantine) -> Response:
    return _taken_out(serial, visit, "quarantined", "Quarantined until it passes an inspection.")


@router.post("/devices/{serial}/missing")
def missing_posted(serial: str, visit: MayMaintain) -> Response:
    return _taken_out(serial, visit, "missing", "Recorded as missing. Once found, it must be inspected.")


@router.post("/devices/{serial}/discard")
def discard_posted(serial: str, visit: MayMaintain) -> Response:
    return _taken_out(
        serial, visit, "discarded", "Discarded for ever. Make it unusable before it is scrapped."
    )


@router.get("/devices/{serial}/photos/{id}")
def photo_file(serial: str, id: RowNumber, visit: MayRead, small: bool = False) -> Response:
    return photo_response(*visit.read(lambda tx: stored_photo(tx, serial, id, small=small)))


@router.get("/devices/{serial}/inspections/{id}/certificate.pdf")
def certificate_file(serial: str, id: RowNumber, visit: MayRead) -> Response:
    document = visit.read(lambda tx: certificate_of(tx, serial, id))
    return pdf_download(document, name=f"{serial} inspection {id}")


@router.get("/devices/{serial}/recall/export")
def recall_file(serial: str, visit: MayRead, format: TableFormat = "csv") -> Response:
    return table_download(*visit.read(lambda tx: recall_table(tx, serial)), f"{serial} recall", format)


def require_confirmed_discard(visit: Visit) -> None:
    if visit.form.text("confirmed") != "true":
        raise BadInput("a discard is for ever: tick the box to confirm it", field="confirmed")


def _taken_out(
    serial: str, visit: Visit, kind: Literal["quarantined", "missing", "discarded"], message: str
) -> Response:
    with visit.form as form:
        note = form.parse(Note)
        if kind == "discarded":
            require_confirmed_discard(visit)
        visit.write(lambda tx: take_out_of_service(tx, serial, kind, note))
        return visit.redirect(url("/devices", serial), message, "warn")
    return device_page(serial, visit)
