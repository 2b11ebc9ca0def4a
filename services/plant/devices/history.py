"""Adding to a device's history: inspections, quarantine, loss, discard and moves."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Annotated, Literal

from pydantic import Field
from sqlmodel import col, select

from domain.devices.criteria import Verdict, discard_grounds, inspection_form, judge
from domain.devices.status import Happening, next_inspection, standing
from domain.errors import BadInput
from domain.model import Explanation, Id, Instant, Label, Model, Number, Text
from services.plant.devices.articles import require_article
from services.plant.devices.register import require_device
from services.plant.settings import PLANT, PlantSettings
from services.plant.tx import Tx
from services.store.tables.devices import Device, DeviceEntry

CLOCK_SLACK = timedelta(minutes=2)

_EXAMPLE = {
    "broken_wires": 0,
    "core_wear_pct": 1,
    "outer_wear_pct": 2,
    "diameter_increase_pct": 0,
    "thread_height_loss_pct": 3,
    "thread_thickness_loss_pct": 2,
    "defects": [],
}


class NewInspection(Model):
    findings: dict[Id, Number | Annotated[list[Id], Field(max_length=50)]] = Field(
        max_length=50, examples=[_EXAMPLE]
    )
    inspected_at: Instant | None = None
    verdict: Verdict | None = Field(
        default=None, description="The inspector may discard what the criteria pass, never the reverse."
    )
    note: Text = ""


class Note(Model):
    reason: Explanation = Field(examples=["Dropped under a mould side"])


class Move(Model):
    place: Label = Field(examples=["Hall 2, crane 1"])


def inspect_device(tx: Tx, serial: str, inspection: NewInspection) -> DeviceEntry:
    device = require_device(tx, serial)
    at = inspection.inspected_at or tx.now
    if at > tx.now + CLOCK_SLACK:
        raise BadInput("is in the future", field="inspected_at")
    form = inspection_form(require_article(tx, device.article))
    if inspection.verdict == "discard":
        # The inspector's own word is ground enough, so the form need not be complete.
        grounds = discard_grounds(form, inspection.findings) or ["Discarded by the inspector"]
    else:
        grounds = judge(form, inspection.findings)
    if device.standing == "discarded":
        grounds.append("It was discarded earlier, and that is for ever")
    entry = DeviceEntry(
        serial=device.serial,
        kind="inspection",
        at=min(at, tx.now),
        entered_at=tx.now,
        by=tx.by,
        note=inspection.note,
        verdict="discard" if grounds else "pass",
        findings=inspection.findings,
        grounds=grounds,
    )
    return _add(tx, device, entry, "device.inspected")


def take_out_of_service(
    tx: Tx, serial: str, kind: Literal["quarantined", "missing", "discarded"], note: Note
) -> DeviceEntry:
    device = require_device(tx, serial)
    entry = DeviceEntry(
        serial=device.serial, kind=kind, at=tx.now, entered_at=tx.now, by=tx.by, note=note.reason
    )
    return _add(tx, device, entry, None if kind == "discarded" else f"device.{kind}")


def move_device(tx: Tx, serial: str, move: Move) -> DeviceEntry:
    device = require_device(tx, serial)
    device.place = move.place
    entry = DeviceEntry(
        serial=device.serial, kind="moved", at=tx.now, entered_at=tx.now, by=tx.by, note=move.place
    )
    return _add(tx, device, entry, "device.moved")


def entries_of(tx: Tx, serial: str) -> Sequence[DeviceEntry]:
    """Oldest entered first."""
    return tx.db.exec(
        select(DeviceEntry).where(DeviceEntry.serial == serial).order_by(col(DeviceEntry.id))
    ).all()


def happenings(entries: Iterable[DeviceEntry]) -> list[Happening]:
    found = []
    for entry in entries:
        what = {"pass": "passed", "discard": "discarded"}.get(entry.verdict or "", entry.kind)
        if what not in ("registered", "moved"):
            found.append(Happening.model_validate({"what": what, "at": entry.at}))
    return found


def change_plant_settings(tx: Tx, settings: PlantSettings) -> PlantSettings:
    """Stores the settings, and moves every device's next inspection to their interval and time zone."""
    PLANT.write(tx, settings)
    histories = defaultdict(list)
    for entry in tx.db.exec(select(DeviceEntry).order_by(col(DeviceEntry.id))):
        histories[entry.serial].append(entry)
    for device in tx.db.exec(select(Device)):
        _derive(tx, device, histories[device.serial])
    return settings


def _add(tx: Tx, device: Device, entry: DeviceEntry, event: str | None) -> DeviceEntry:
    was = device.standing
    tx.db.add(entry)
    _derive(tx, device, entries_of(tx, device.serial))
    data = entry.model_dump(exclude={"entered_at", "by"}) | {"article": device.article}
    if event is not None:
        tx.emit(event, device.serial, **data)
    if device.standing == "discarded" and was != "discarded":
        tx.emit("device.discarded", device.serial, **data)
    return entry


def _derive(tx: Tx, device: Device, entries: Iterable[DeviceEntry]) -> None:
    history, settings = happenings(entries), PLANT.read(tx)
    device.standing = standing(history)
    device.next_inspection = next_inspection(history, settings.inspection_interval_months, settings.zone)
    tx.touch(devices=True)
