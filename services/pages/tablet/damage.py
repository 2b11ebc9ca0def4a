"""A device in the operator's hand: its status, and taking it out of use."""

from fastapi import Response

from domain.devices.status import USABLE
from services.pages.shell.guard import MayQuarantine, MayRead, page_router
from services.pages.shell.rendering import own_page
from services.pages.shell.visit import Visit
from services.plant.devices.history import Note, take_out_of_service
from services.plant.devices.register import require_device
from services.plant.devices.views import device_summary

router = page_router()


@router.get("/tablet/devices/{serial}")
def device_page(serial: str, visit: MayRead) -> Response:
    device = visit.read(lambda tx: device_summary(tx, require_device(tx, serial)))
    return visit.page("tablet/device.html", device=device, usable=device.status in USABLE, back=_back(visit))


@router.post("/tablet/devices/{serial}")
def quarantine(serial: str, visit: MayQuarantine) -> Response:
    with visit.form as form:
        note = form.parse(Note, reason=". ".join(form.texts("seen") + form.texts("reason")))
        entry = visit.write(lambda tx: take_out_of_service(tx, serial, "quarantined", note))
        return visit.redirect(_back(visit), f"{entry.serial} is quarantined. Hand it to maintenance.", "warn")
    return device_page(serial, visit)


def _back(visit: Visit) -> str:
    return own_page(visit.request.query_params.get("back", "")) or "/tablet"
