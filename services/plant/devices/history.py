"""A device's history: reading it, what it says, and adding to it."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import Any, Literal, NamedTuple, cast

from pydantic import Field
from sqlalchemy import ColumnElement, bindparam, func
from sqlalchemy.orm import defer
from sqlmodel import col, select

from domain.devices.status import Happening, Standing, believed, counting_passes, next_inspection, standing
from domain.errors import NotFound
from domain.model import Explanation, Label, Model
from services.plant.core.batches import batches
from services.plant.core.plant import Plant
from services.plant.core.settings import PLANT, PlantSettings
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.devices.articles import interval_of
from services.plant.devices.register import require_device
from services.store.tables.devices import Device, DeviceEntry

DERIVE_DEVICES = "derive_devices"
MOST_IN_A_COMMIT = 50
_IN_A_JOB = 2000

_HISTORY = select(DeviceEntry).where(DeviceEntry.serial == bindparam("serial")).order_by(col(DeviceEntry.id))
_UNTOLD = ("entered_at", "entered_by", "form", "saw_up_to")
MEANINGS = {"pass": "passed", "discard": "discarded", "repair": "quarantined"} | {
    kind: kind for kind in ("quarantined", "missing", "discarded", "corrected", "clock_corrected")
}


class Condition(NamedTuple):
    standing: Standing
    next_inspection: date | None


class Note(Model):
    reason: Explanation = Field(examples=["Dropped under a mould side"])


class Move(Model):
    place: Label = Field(examples=["Hall 2, crane 1"])


def new_entry(tx: Tx, device: Device, kind: str, note: str = "", **more: Any) -> DeviceEntry:
    own: dict[str, Any] = {"at": tx.now, "entered_at": tx.now, "entered_by": tx.by}
    return DeviceEntry(serial=device.serial, kind=kind, note=note, **(own | more))


def take_out_of_service(
    tx: Tx, serial: str, kind: Literal["quarantined", "missing", "discarded"], note: Note
) -> DeviceEntry:
    device = require_device(tx, serial)
    return add_entry(tx, device, new_entry(tx, device, kind, note.reason))


def move_device(tx: Tx, serial: str, move: Move) -> DeviceEntry:
    device = require_device(tx, serial)
    return add_entry(tx, device, new_entry(tx, device, "moved", move.place))


def newest_entry(tx: Tx) -> int:
    """Of the whole register."""
    return tx.db.exec(select(func.max(DeviceEntry.id))).one() or 0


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
    """The latest that counts."""
    lines = list(entries)
    counting = {line.number for line in counting_passes(happenings(lines))}
    passes = [entry for entry in lines if entry.verdict == "pass" and entry.id in counting]
    return max(reversed(passes), key=lambda entry: entry.at, default=None)


def inspector_of(entry: DeviceEntry) -> str:
    """Whoever imports a pass did not make it."""
    if not entry.imported:
        return entry.entered_by
    return f"{entry.inspector} (imported)" if entry.inspector else "imported"


def voided_in(entries: Iterable[DeviceEntry]) -> set[int | None]:
    return {entry.details["inspection"] for entry in entries if entry.kind == "voided" and entry.details}


def happenings(entries: Iterable[DeviceEntry], now: datetime | None = None) -> list[Happening]:
    """Without the passes that are void, or were dated in the future."""
    lines = list(entries)
    void, found = voided_in(lines), []
    for entry in lines:
        if (what := MEANINGS.get(entry.verdict or entry.kind)) and entry.id not in void:
            known = {"at": entry.at, "entered_at": entry.entered_at, "saw_up_to": entry.saw_up_to}
            line = {"what": what, "number": entry.id or 0, "good_until": _good_until(entry)}
            found.append(Happening.model_validate(line | known))
    return believed(found, now)


def _good_until(entry: DeviceEntry) -> date | None:
    dangerous_by = (entry.details or {}).get("dangerous_by") if entry.verdict == "pass" else None
    return date.fromisoformat(dangerous_by) - timedelta(days=1) if dangerous_by else None


def condition_from(tx: Tx, article: str, history: Sequence[Happening]) -> Condition:
    due = next_inspection(history, interval_of(tx, article), PLANT.read(tx).zone)
    return Condition(standing(history), due)


def condition_of(tx: Tx, device: Device) -> Condition:
    """From the history itself, as of now. This is what the gate decides on."""
    return condition_from(tx, device.article, happenings(entries_of(tx, device.serial), tx.now))


def change_plant_settings(tx: Tx, settings: PlantSettings) -> PlantSettings:
    """Stores the settings, and moves every device's next inspection to their interval and time zone."""
    was = PLANT.read(tx)
    PLANT.write(tx, settings)
    if (was.zone, was.inspection_interval_months) != (settings.zone, settings.inspection_interval_months):
        follow_interval(tx, col(Device.next_inspection).is_not(None))
    return settings


def follow_interval(tx: Tx, which: ColumnElement[bool]) -> None:
    """The gate goes by the history, so the dates that lists show can follow by job."""
    serials = tx.db.exec(select(Device.serial).where(which)).all()
    _derive_again(tx, serials[:MOST_IN_A_COMMIT])
    for later in batches(serials[MOST_IN_A_COMMIT:], _IN_A_JOB):
        tx.enqueue(DERIVE_DEVICES, json.dumps(later))


def derive_devices(plant: Plant, serials: str) -> None:
    in_steps(plant, json.loads(serials), _derive_again)


def _derive_again(tx: Tx, serials: Sequence[str]) -> None:
    histories = histories_of(tx, serials)
    for device in tx.db.exec(select(Device).where(col(Device.serial).in_(serials))).all():
        _derive(tx, device, histories[device.serial])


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
        discards = device.standing == "discarded" and was != "discarded"
        announce(tx, device.article, entry.model_dump(), discards=discards)


def announce(tx: Tx, article: str, entry: Mapping[str, Any], *, discards: bool) -> None:
    data = {name: value for name, value in entry.items() if name not in _UNTOLD} | {"article": article}
    serial, kind = entry["serial"], entry["kind"]
    if kind != "discarded":
        tx.emit(f"device.{'inspected' if kind == 'inspection' else kind}", serial, **data)
    if entry["verdict"] == "repair":
        tx.emit("device.quarantined", serial, **data)
    if discards:
        tx.emit("device.discarded", serial, **data)


def add_entry(tx: Tx, device: Device, entry: DeviceEntry) -> DeviceEntry:
    add_entries(tx, [(device, entry)])
    return entry


def _derive(tx: Tx, device: Device, entries: Iterable[DeviceEntry]) -> None:
    """Without a look at the clock: what is stored must not keep the mistake of a slow one."""
    device.standing, device.next_inspection = condition_from(tx, device.article, happenings(entries))
    tx.touch(devices=True)
