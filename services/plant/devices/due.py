"""Announcing inspections that fall due."""

from sqlmodel import select

from services.plant.devices.views import device_status, status_column
from services.plant.duties import duty
from services.plant.plant import Plant
from services.store.tables.devices import Device


@duty(every_s=60)
def announce_due_devices(plant: Plant) -> None:
    """One `device.due` event when a device comes due soon, and another if it becomes overdue."""
    with plant.transaction() as tx:
        for device in tx.db.exec(select(Device).where(status_column(tx).in_(("due_soon", "overdue")))):
            status = device_status(tx, device)
            news = f"{status} {device.next_inspection}"
            if device.announced != news:
                device.announced = news
                data = device.model_dump(include={"serial", "article", "next_inspection"})
                tx.emit("device.due", device.serial, status=status, **data)
