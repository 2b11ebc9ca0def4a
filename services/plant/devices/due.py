"""Inspections that are due, and announcing them."""

from sqlalchemy import ColumnElement, case
from sqlmodel import col, select

from domain.devices.status import Status
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.devices.views import DeviceSummary, device_status, device_summary, status_column
from services.store.tables.devices import Device

TO_INSPECT: tuple[Status, ...] = ("overdue", "quarantined", "uninspected", "due_soon")
"""Most pressing first."""


def to_inspect(tx: Tx, limit: int) -> list[DeviceSummary]:
    """The fitter's queue: what cannot be used until it is inspected, then what falls due first."""
    status = status_column(tx)
    urgency = case({name: rank for rank, name in enumerate(TO_INSPECT)}, value=status)
    due = case((col(Device.standing) == "passed", col(Device.next_inspection)))
    query = select(Device).where(status.in_(TO_INSPECT)).order_by(urgency, due, col(Device.serial))
    return [device_summary(tx, device) for device in tx.db.exec(query.limit(limit))]


@duty(every_s=60)
def announce_due_devices(plant: Plant) -> None:
    """One `device.due` event when a device comes due soon, and another if it becomes overdue."""
    with plant.reading() as tx:
        serials = [device.serial for device in _unannounced(tx)]
    in_steps(plant, serials, _announce)


def _announce(tx: Tx, serials: list[str]) -> None:
    for device in _unannounced(tx, col(Device.serial).in_(serials)):
        device.announced = _news(tx, device)
        data = device.model_dump(include={"serial", "article", "next_inspection"})
        tx.emit("device.due", device.serial, status=device_status(tx, device), **data)


def _unannounced(tx: Tx, *among: ColumnElement[bool]) -> list[Device]:
    due = tx.db.exec(select(Device).where(status_column(tx).in_(("due_soon", "overdue")), *among))
    return [device for device in due if device.announced != _news(tx, device)]


def _news(tx: Tx, device: Device) -> str:
    return f"{device_status(tx, device)} {device.next_inspection}"
