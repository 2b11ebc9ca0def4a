"""The certificate of one inspection, from what was stored with it."""

from domain.devices.criteria import Form
from domain.devices.status import USABLE
from domain.errors import Conflict
from services.documents.document import Document
from services.documents.inspection import Finding, Inspected, inspection_certificate
from services.documents.wording import words
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.history import entries_of, last_pass, require_inspection
from services.plant.devices.photos import photo_ids
from services.plant.devices.register import particulars, require_device
from services.plant.devices.views import device_status
from services.plant.devices.wear import is_within, measured
from services.store.tables.devices import Device, DeviceEntry


def certificate_of(tx: Tx, serial: str, inspection_id: int) -> Document:
    """A pass that no longer holds says so on every page."""
    device, entry = require_device(tx, serial), require_inspection(tx, serial, inspection_id)
    if entry.form is None or entry.findings is None:
        raise Conflict("this pass was imported without findings, so Liftgate cannot certify it")
    form, found, settings = Form.model_validate(entry.form), entry.findings, PLANT.read(tx)
    values = dict.fromkeys(form.measures) | dict(measured(form, found))
    inspected = Inspected(
        number=inspection_id,
        serial=device.serial,
        particulars=particulars(tx, device),
        at=entry.at.astimezone(settings.zone),
        entered_at=entry.entered_at.astimezone(settings.zone),
        by=entry.entered_by,
        findings=[
            Finding(one, value, value is None or is_within(one, value)) for one, value in values.items()
        ],
        checklist=list(form.defects.values()),
        defects=[form.defects[code] for code in found["defects"]] if "defects" in found else None,
        grounds=entry.grounds,
        note=entry.note,
        photos=len(photo_ids(tx, device.serial).get(inspection_id, [])),
    )
    status = words(device_status(tx, device)).capitalize()
    if device_status(tx, device) in USABLE:
        status += f", valid to {device.next_inspection}"
    issued_at = tx.now.astimezone(settings.zone)
    return inspection_certificate(
        inspected, plant=settings.name, issued_at=issued_at, status=status, alarm=_alarm(tx, device, entry)
    )


def _alarm(tx: Tx, device: Device, entry: DeviceEntry) -> str:
    if (status := device_status(tx, device)) not in USABLE:
        return f"DO NOT USE: the device is {status}"
    return "" if last_pass(entries_of(tx, device.serial)) is entry else "SUPERSEDED by a later inspection"
