"""The register as a table that imports back."""

from sqlmodel import col

from services.formats.register_file import EXPORT_HEADINGS
from services.formats.table.writer import Value
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.history import histories_of, last_pass
from services.plant.devices.views import DeviceFilter, device_summary, devices_matching
from services.store.tables.devices import Device, DeviceEntry


def register_table(tx: Tx, wanted: DeviceFilter) -> tuple[list[str], list[list[Value]]]:
    """Headings and rows."""
    devices = tx.db.exec(devices_matching(tx, wanted).order_by(col(Device.serial))).all()
    histories, zone = histories_of(tx, [device.serial for device in devices]), PLANT.read(tx).zone
    rows = []
    for device in devices:
        passed = last_pass(histories[device.serial])
        cells = dict(device_summary(tx, device)) | {
            "note": status_note(device.standing, histories[device.serial])
        }
        if passed is not None:
            cells["last_passed"] = passed.at.astimezone(zone).date()
            cells["inspected_by"] = passed.inspector if passed.imported else passed.entered_by
        rows.append([cells.get(heading) for heading in EXPORT_HEADINGS])
    return list(EXPORT_HEADINGS), rows


def status_note(standing: str, history: list[DeviceEntry]) -> str:
    """Why it is out of service, or else the note that it was registered with."""
    for entry in reversed(history):
        stops = entry.verdict == "discard" or (entry.verdict, standing) == ("repair", "quarantined")
        if entry.kind in (standing, "registered") or stops:
            return "; ".join(filter(None, [*entry.grounds, entry.note]))[:2000]
    return ""
