"""Storing an import in short steps, and still all or nothing.

Its changes are first set aside, where nothing reads them. One commit then accepts them all. From then on they
are carried into the register, bad news first, by the process that took the file or by any other if that dies.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any
from uuid import uuid4

from pydantic import BaseModel
from sqlalchemy import bindparam, delete, func, insert
from sqlmodel import col, select

from domain.devices.status import Happening
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps, step
from services.plant.core.tx import Tx
from services.plant.devices.history import MEANINGS, add_entries, announce, condition_from
from services.store.tables.devices import Device, DeviceEntry, RegisterImport, StagedDevice
from services.store.tables.labels import LabelRow

DEVICES_A_STEP = 12
KNOWN_A_STEP = 6
DROPPED_A_STEP = 1000
STEPS_A_TURN = 20
"""Other duties wait while this one runs."""
ABANDONED_AFTER = timedelta(hours=1)

_NEWS = (
    select(DeviceEntry)
    .where(col(DeviceEntry.serial).in_(bindparam("serials")), DeviceEntry.kind != "registered")
    .order_by(col(DeviceEntry.id))
)


class Line(BaseModel):
    """A line for a device's history. Only a pass has a time of its own."""

    kind: str
    note: str = ""
    at: datetime | None = None
    verdict: str | None = None
    inspector: str = ""
    saw_up_to: int | None = None
    details: dict[str, Any] | None = None

    def row(self, tx: Tx, serial: str) -> dict[str, Any]:
        entered = {"serial": serial, "entered_at": tx.now, "entered_by": tx.by, "imported": True}
        return vars(self) | entered | {"at": self.at or tx.now, "grounds": []}


class Change(BaseModel):
    serial: str
    key: str
    is_new: bool
    values: dict[str, Any]
    """All of a new device's own columns, or those of a known one that change."""
    note: str
    lines: list[Line]

    @property
    def stops_a_device(self) -> bool:
        stops = ("quarantined", "missing", "discarded")
        return not self.is_new and any(line.kind in stops for line in self.lines)


def set_aside(plant: Plant, by: str, changes: Sequence[Change]) -> str:
    """Gives the import's id. Nothing has changed yet."""
    import_id = uuid4().hex
    step(plant, lambda tx: tx.db.add(RegisterImport(id=import_id, started_at=tx.now, started_by=by)), by)
    rows = (
        {"import_id": import_id, "key": change.key, "position": position, "change": change.model_dump_json()}
        for position, change in enumerate(
            sorted(changes, key=lambda one: (not one.stops_a_device, one.is_new))
        )
    )
    in_steps(plant, rows, lambda tx, batch: tx.db.connection().execute(insert(StagedDevice), batch), by)
    return import_id


def accept(tx: Tx, import_id: str, *, count: int, planned_at_entry: int) -> bool:
    """False, with nothing done, if what the import was planned on has changed since."""
    own = select(StagedDevice.key).where(StagedDevice.import_id == import_id)
    changed = select(Device.key).join(DeviceEntry).where(col(DeviceEntry.id) > planned_at_entry)
    if (
        (row := tx.db.get(RegisterImport, import_id)) is None
        or _accepted(tx)
        or tx.db.exec(select(func.count()).select_from(own.subquery())).one() != count
        or tx.db.exec(own.where(col(StagedDevice.key).in_(changed)).limit(1)).first()
        or tx.db.exec(own.join(LabelRow, col(LabelRow.key) == col(StagedDevice.key)).limit(1)).first()
    ):
        return False
    row.accepted = True
    first = select(StagedDevice.change).where(StagedDevice.import_id == import_id, StagedDevice.position == 0)
    if (text := tx.db.exec(first).first()) and Change.model_validate_json(text).stops_a_device:
        _carry(tx, import_id)
    return True


def finish_imports(plant: Plant, most_steps: int | None = None) -> None:
    """Carries accepted imports through. Several processes may do so at once."""
    with plant.reading() as tx:
        waiting = [(row.id, row.started_by) for row in _accepted(tx)]
    for import_id, by in waiting:
        steps = 0
        while steps != most_steps and step(plant, partial(_carry, import_id=import_id), by):
            steps += 1


def drop(plant: Plant, import_id: str) -> None:
    """Removes what was set aside, unless it has been accepted."""
    while step(plant, partial(_drop_some, import_id=import_id)):
        pass


@duty(every_s=0.5)
def see_imports_through(plant: Plant) -> None:
    finish_imports(plant, STEPS_A_TURN)
    with plant.reading() as tx:
        rows = tx.db.exec(select(RegisterImport).where(~col(RegisterImport.accepted)))
        abandoned = [row.id for row in rows if abs(tx.now - row.started_at) > ABANDONED_AFTER]
    for import_id in abandoned:
        drop(plant, import_id)


def _accepted(tx: Tx) -> Sequence[RegisterImport]:
    return tx.db.exec(select(RegisterImport).where(RegisterImport.accepted)).all()


def _carry(tx: Tx, import_id: str) -> bool:
    """Stores the next few devices, each whole. True if more are left."""
    own = select(StagedDevice.change).where(StagedDevice.import_id == import_id)
    texts = tx.db.exec(own.order_by(col(StagedDevice.position)).limit(DEVICES_A_STEP))
    changes = [Change.model_validate_json(text) for text in texts]
    known = [change for change in changes if not change.is_new][:KNOWN_A_STEP]
    if known:
        _change_known(tx, known)
    elif changes:
        _add_new(tx, changes)
    return _remove(tx, import_id, [change.key for change in known or changes])


def _change_known(tx: Tx, changes: Sequence[Change]) -> None:
    known = select(Device).where(col(Device.serial).in_([change.serial for change in changes]))
    devices = {device.serial: device for device in tx.db.exec(known)}
    added = []
    for change in changes:
        device = devices[change.serial].sqlmodel_update(change.values)
        added += [(device, DeviceEntry(**line.row(tx, device.serial))) for line in change.lines]
    add_entries(tx, added)


def _add_new(tx: Tx, changes: Sequence[Change]) -> None:
    """As plain rows, which take a fifth of the time of mapped ones. A new device is in no open lift."""
    devices, entries = [], []
    for change in changes:
        history = happenings_of(tx, change.lines)
        derived = condition_from(tx, change.values["article"], history)._asdict()
        own = {"serial": change.serial, "key": change.key, "registered_at": tx.now}
        devices.append(change.values | own | derived)
        entries += [
            line.row(tx, change.serial) for line in (Line(kind="registered", note=change.note), *change.lines)
        ]
        tx.emit("device.registered", change.serial, serial=change.serial, **change.values)
    connection, articles = tx.db.connection(), {one["serial"]: one["article"] for one in devices}
    connection.execute(insert(Device), devices)
    connection.execute(insert(DeviceEntry), entries)
    for entry in connection.execute(_NEWS, {"serials": list(articles)}).mappings():
        announce(tx, articles[entry["serial"]], dict(entry), discards=entry["kind"] == "discarded")


def happenings_of(tx: Tx, lines: Sequence[Line]) -> list[Happening]:
    meant = ((MEANINGS.get(line.verdict or line.kind), line.at or tx.now) for line in lines)
    return [Happening.model_validate({"what": what, "at": at}) for what, at in meant if what]


def _drop_some(tx: Tx, import_id: str) -> bool:
    if (row := tx.db.get(RegisterImport, import_id)) is None or row.accepted:
        return False
    own = select(StagedDevice.key).where(StagedDevice.import_id == import_id)
    return _remove(tx, import_id, tx.db.exec(own.limit(DROPPED_A_STEP)).all())


def _remove(tx: Tx, import_id: str, keys: Sequence[str]) -> bool:
    """The last step takes the import's own row with it."""
    own = col(StagedDevice.import_id) == import_id
    tx.db.exec(delete(StagedDevice).where(own, col(StagedDevice.key).in_(keys)))
    more = tx.db.exec(select(StagedDevice.key).where(own).limit(1)).first() is not None
    if not more:
        tx.db.exec(delete(RegisterImport).where(col(RegisterImport.id) == import_id))
    return more
