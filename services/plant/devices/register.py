"""Putting a device in the register, and finding it there."""

from collections.abc import Mapping, Sequence

from pydantic import Field
from sqlalchemy import bindparam
from sqlmodel import col, select

from domain.devices.articles import DeviceArticle
from domain.devices.marking import believed_kn
from domain.errors import BadInput, Conflict, Fault, NotFound
from domain.handling import Thread
from domain.model import Flag, Id, Label, Model, Number
from domain.names import serial_key
from services.documents.inspection import amount
from services.documents.wording import words
from services.plant.core.labels import label_faults
from services.plant.core.tx import Tx
from services.plant.devices.articles import find_article
from services.store.tables.devices import Device, DeviceEntry, RegisterImport, StagedDevice

MOST_AT_ONCE = 500
DESCRIBING = ("description", "maker", "made")
"""What tells a device apart, and has no say in what it may lift."""

_WITH_KEY = select(Device).where(Device.key == bindparam("key"))
_BEING_IMPORTED = select(StagedDevice.key).join(RegisterImport).where(RegisterImport.accepted)


class Particulars(Model):
    article: Id = Field(examples=["TLL18"])
    thread: Thread = "Rd"
    place: Label = ""
    capacity_kn: Number | None = Field(
        default=None, ge=1, le=2000, description="The marked working load of a hook, shackle or spreader."
    )
    pin_mm: Number | None = Field(
        default=None, ge=5, le=300, description="A shackle's pin, or the width that a hook bears on."
    )
    capacity_confirmed: Flag = Field(
        default=False, description="A working load of 500 kN or more counts as kilograms until this is true."
    )
    description: Label = ""
    maker: Label = ""
    made: Label = Field(default="", description="The date or year of manufacture, as marked.")


class NewDevice(Particulars):
    serial: Id = Field(examples=["TLL-0181"])


class NewDevices(Particulars):
    """A delivery of devices that differ only in their serials."""

    serials: tuple[Id, ...] = Field(
        min_length=1, max_length=MOST_AT_ONCE, examples=[["TLL-0182", "TLL-0183"]]
    )


def find_device(tx: Tx, serial: str) -> Device | None:
    return tx.db.exec(_WITH_KEY, params={"key": serial_key(serial)}).first()


def require_device(tx: Tx, serial: str) -> Device:
    if (device := find_device(tx, serial)) is None:
        raise NotFound(f"there is no device '{serial}'")
    return device


def rated_article(tx: Tx, device: Device) -> DeviceArticle | None:
    """The article with the ratings marked on the device itself; None if the catalogue has lost it."""
    if (article := find_article(tx, device.article)) is None:
        return None
    return as_marked(article, believed_kn(device.capacity_kn, device.capacity_confirmed), device.pin_mm)


def as_marked(article: DeviceArticle, capacity_kn: float | None, pin_mm: float | None) -> DeviceArticle:
    """Where both the catalogue and the device's own marking give a figure, the lower counts."""
    axial_kn = min(filter(None, (article.axial_kn, capacity_kn)), default=None)
    marked = {
        "axial_kn": axial_kn,
        "lateral_kn": article.lateral_kn if axial_kn == article.axial_kn else None,
        "pin_mm": min(filter(None, (article.pin_mm, pin_mm)), default=None),
    }
    return article.model_copy(update=marked)


def particulars(tx: Tx, device: Device) -> list[tuple[str, str]]:
    """What the device is, by heading. A figure that is not known is left out."""
    known = [("Article", device.article), ("Thread", device.thread)]
    if article := rated_article(tx, device):
        known += [
            ("Type", words(article.kind).capitalize()),
            ("Rating", amount(article.axial_kn, "kN") if article.axial_kn else None),
            ("Sideways", amount(article.lateral_kn, "kN") if article.lateral_kn else None),
            ("Pin", amount(article.pin_mm, "mm") if article.pin_mm else None),
        ]
    known += [("Description", device.description), ("Maker", device.maker), ("Made", device.made)]
    return [(heading, text) for heading, text in known if text]


def register_device(tx: Tx, new: NewDevice) -> Device:
    return _register(tx, new, {"serial": new.serial})[0]


def register_devices(tx: Tx, new: NewDevices) -> list[Device]:
    """All of them or none."""
    return _register(tx, new, {f"serials[{index}]": serial for index, serial in enumerate(new.serials)})


def rating_faults(new: Particulars, article: DeviceArticle) -> list[Fault]:
    if article.axial_kn is None and new.capacity_kn is None:
        return [Fault("capacity_kn", f"is required: each {article.article} has its own marked working load")]
    if article.axial_kn is not None and new.capacity_kn not in (None, article.axial_kn):
        return [Fault("capacity_kn", f"{article.article} is rated {article.axial_kn:g} kN by the catalogue")]
    return []


def new_device_row(tx: Tx, serial: str, new: Particulars, article: DeviceArticle) -> Device:
    return Device(
        **new.model_dump(include=Particulars.model_fields.keys() - {"thread"}),
        serial=serial,
        key=serial_key(serial),
        thread=new.thread if article.threaded else None,
        registered_at=tx.now,
    )


def _add_devices(tx: Tx, devices: Sequence[Device]) -> None:
    tx.db.add_all(devices)
    tx.db.flush()
    for device in devices:
        tx.db.add(
            DeviceEntry(
                serial=device.serial, kind="registered", at=tx.now, entered_at=tx.now, entered_by=tx.by
            )
        )
        tx.emit("device.registered", device.serial, **device.model_dump(include=set(NewDevice.model_fields)))


def _register(tx: Tx, new: Particulars, serials_by_field: Mapping[str, str]) -> list[Device]:
    if (article := find_article(tx, new.article)) is None:
        raise BadInput(
            f"there is no device article '{new.article}'; GET /articles lists them", field="article"
        )
    if faults := rating_faults(new, article):
        raise BadInput(faults=faults)
    devices: dict[str, Device] = {}
    faults = label_faults(tx, serials_by_field, "device")
    keys = [serial_key(serial) for serial in serials_by_field.values()]
    coming = set(tx.db.exec(_BEING_IMPORTED.where(col(StagedDevice.key).in_(keys))))
    for field, serial in serials_by_field.items():
        if known := find_device(tx, serial):
            faults.append(Fault(field, f"'{known.serial}' is already registered, as {known.article}"))
        elif serial_key(serial) in coming:
            faults.append(Fault(field, f"'{serial}' is in a register that is being imported"))
        elif serial_key(serial) in devices:
            faults.append(Fault(field, f"'{serial}' is given twice"))
        devices[serial_key(serial)] = new_device_row(tx, serial, new, article)
    if faults:
        raise Conflict(faults=faults)
    _add_devices(tx, list(devices.values()))
    return list(devices.values())
