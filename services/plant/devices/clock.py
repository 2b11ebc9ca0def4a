"""After the server's clock has been fast: what was dated in the future gives no credit, then or later."""

from sqlalchemy.orm import aliased
from sqlmodel import col, select

from domain.times import CLOCK_MAY_LAG
from services.plant.core.clock import clock_is_behind
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.steps import step
from services.plant.core.tx import Tx
from services.plant.devices.history import add_entries, new_entry
from services.store.tables.devices import Device, DeviceEntry

DEVICES_A_STEP = 16
_NOTE = "Earlier lines are dated in the future. A pass among them does not count: inspect the device again."


@duty(every_s=5)
def void_passes_from_the_future(plant: Plant) -> None:
    """The gate already passes over them. This keeps them from counting when their day comes."""
    with plant.reading() as tx:
        if not _misdated(tx):
            return
    while step(plant, _mark):
        pass


def _mark(tx: Tx) -> bool:
    devices = _misdated(tx)
    add_entries(tx, [(device, new_entry(tx, device, "clock_corrected", _NOTE)) for device in devices])
    return bool(devices)


def _misdated(tx: Tx) -> list[Device]:
    """None until an admin has confirmed the clock: it may be the clock that is slow."""
    if clock_is_behind(tx):
        return []
    future, mark = tx.now + CLOCK_MAY_LAG, aliased(DeviceEntry)
    marked = select(mark).where(
        mark.serial == DeviceEntry.serial,
        mark.kind == "clock_corrected",
        col(mark.id) > col(DeviceEntry.id),
        mark.at <= future,
    )
    serials = select(DeviceEntry.serial).where(DeviceEntry.at > future, ~marked.exists())
    return list(tx.db.exec(select(Device).where(col(Device.serial).in_(serials)).limit(DEVICES_A_STEP)))
