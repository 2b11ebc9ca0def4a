"""Adding to a device's history: inspections, quarantine, loss, discard and moves."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal, cast

from pydantic import Field
from sqlalchemy import bindparam
from sqlalchemy.orm import defer
from sqlmodel import col, select

from domain.devices.criteria import Form, Verdict, discard_grounds, inspection_form, judge
from domain.devices.status import Happening, next_inspection, standing
from domain.errors import NotFound
from domain.model import Explanation, Id, Instant, Label, Model, Number, Text
from domain.times import refuse_future
from services.plant.core.batches import batches
from services.plant.core.settings import PLANT, PlantSettings
from services.plant.core.tx import Tx
from services.plant.devices.articles import require_article
from services.plant.devices.register import require_device
from services.store.tables.devices import Device, DeviceEntry

_HISTORY = select(DeviceEntry).where(DeviceEntry.serial == bindparam("serial")).order_by(col(DeviceEntry.id))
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
    form = inspection_form(require_article(tx, device.article))
    grounds = inspection_grounds(tx, device, form, inspection)
    entry = DeviceEntry(
        serial=device.serial,
        kind="inspection",
        at=min(inspection.inspected_at or tx.now, tx.now),
        entered_at=tx.now,
        entered_by=tx.by,
        note=inspection.note,
        verdict="discard" if grounds else "pass",
        findings=inspection.findings,
        grounds=grounds,
        form=form.model_dump(mode="json"),
    )
    return _add(tx, device, entry)


def inspection_grounds(tx: Tx, device: Device, form: Form, inspection: NewInspection) -> list[str]:
    """The grounds on which this inspection would discard the device. None is a pass."""
    if inspection.inspected_at is not None:
        refuse_future(inspection.inspected_at, tx.now, "inspected_at")
    if inspection.verdict == "discard":
        # The inspector's own word is ground enough, so the form need not be complete.
        grounds = discard_grounds(form, inspection.findings) or ["Discarded by the inspector"]
    else:
        grounds = judge(form, inspection.findings)
    if device.standing == "discarded":
        grounds.append("It was discarded earlier, and that is for ever")
    return grounds


def take_out_of_service(
    tx: Tx, serial: str, kind: Literal["quarantined", "missing", "discarded"], note: Note
) -> DeviceEntry:
    device = require_device(tx, serial)
    entry = DeviceEntry(
        serial=device.serial, kind=kind, at=tx.now, entered_at=tx.now, entered_by=tx.by, note=note.reason
    )
    return _add(tx, device, entry)


def move_device(tx: Tx, serial: str, move: Move) -> DeviceEntry:
    device = require_device(tx, serial)
    entry = DeviceEntry(
        serial=device.serial, kind="moved", at=tx.now, entered_at=tx.now, entered_by=tx.by, note=move.place
    )
    return _add(tx, device, entry)


def entries_of(tx: Tx, serial: str) -> Sequence[DeviceEntry]:
    """Oldest entered first."""
    return tx.db.exec(_HISTORY, params={"serial": serial}).all()


def require_inspection(tx: Tx, serial: str, inspection_id: int) -> DeviceEntry:
    device, entry = require_device(tx, serial), tx.db.get(DeviceEntry, inspection_id)
    if entry is None or entry.serial != device.serial or entry.kind != "inspection":
        raise NotFound(f"device '{device.serial}' has no inspection {inspection_id}")
    return entry


def histories_of(tx: Tx, serials: Iterable[str]) -> defaultdict[str, list[DeviceEntry]]:
    """`entries_of` many devices. The forms, which are most of the bytes, are read only if asked for."""
    histories = defaultdict(list)
    query = select(DeviceEntry).options(defer(cast(Any, DeviceEntry.form))).order_by(col(DeviceEntry.id))
    for batch in batches(serials):
        for entry in tx.db.exec(query.where(col(DeviceEntry.serial).in_(batch))):
            histories[entry.serial].append(entry)
    return histories


def last_pass(entries: Iterable[DeviceEntry]) -> DeviceEntry | None:
    passes = [entry for entry in entries if entry.verdict == "pass"]
    return max(reversed(passes), key=lambda entry: entry.at, default=None)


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
    devices = tx.db.exec(select(Device)).all()
    histories = histories_of(tx, [device.serial for device in devices])
    for device in devices:
        _derive(tx, device, histories[device.serial])
    return settings


def add_entries(tx: Tx, added: Sequence[tuple[Device, DeviceEntry]]) -> None:
    """Adds each line to its device's history, derives the device's standing anew, and announces it."""
    histories = histories_of(tx, {device.serial for device, _ in added})
    tx.db.add_all(entry for _, entry in added)
    tx.db.flush()
    for device, entry in added:
        was = device.standing
        if entry.kind == "moved":
            device.place = entry.note
        histories[device.serial].append(entry)
        _derive(tx, device, histories[device.serial])
        data = entry.model_dump(exclude={"entered_at", "entered_by", "form"}) | {"article": device.article}
        if entry.kind != "discarded":
            happened = "inspected" if entry.kind == "inspection" else entry.kind
            tx.emit(f"device.{happened}", device.serial, **data)
        if device.standing == "discarded" and was != "discarded":
            tx.emit("device.discarded", device.serial, **data)


def _add(tx: Tx, device: Device, entry: DeviceEntry) -> DeviceEntry:
    add_entries(tx, [(device, entry)])
    return entry


def _derive(tx: Tx, device: Device, entries: Iterable[DeviceEntry]) -> None:
    history, settings = happenings(entries), PLANT.read(tx)
    device.standing = standing(history)
    device.next_inspection = next_inspection(history, settings.inspection_interval_months, settings.zone)
    tx.touch(devices=True)
