"""Rigs: named sets of devices that hang together. A device may be in several, and lifts in one at a time."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel, Field
from sqlalchemy import bindparam
from sqlmodel import col, select

from domain.errors import BadInput, Conflict, Fault, NotFound
from domain.gate.evidence import MOST_DEVICES
from domain.model import Flag, Id, Label, Model
from domain.names import serial_key
from services.plant.core.labels import claim_label
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.settings import Section
from services.plant.core.tx import Tx
from services.plant.devices.register import find_device
from services.store.tables.rigs import Rig

_IN_USE = select(Rig).where(col(Rig.retired_at).is_(None))
_WITH_KEY = select(Rig).where(Rig.key == bindparam("key"))


class LiftSettings(Model):
    rigs_required: Flag = Field(default=False, description="Refuse every lift that names no rig.")


LIFTS = Section("lifts", LiftSettings)


class RigMembers(Model):
    devices: tuple[Id, ...] = Field(
        min_length=1, max_length=MOST_DEVICES, examples=[["TLL-0181", "TLL-0182"]]
    )


class NewRig(RigMembers):
    id: Id = Field(examples=["RIG-1"])


class RigView(BaseModel, from_attributes=True):
    id: str
    devices: list[str]
    version: int = Field(description="Rises with each change of members.")
    changed_at: datetime
    changed_by: str
    retired_at: datetime | None


class RigQuery(Paging):
    q: Label = Field(default="", description="Part of a rig's name, or a member's serial.")


def find_rig(tx: Tx, name: str) -> Rig | None:
    """One that is in use."""
    rig = _named(tx, name)
    return rig if rig and rig.retired_at is None else None


def require_rig(tx: Tx, name: str) -> Rig:
    if (rig := _named(tx, name)) is None:
        raise NotFound(f"there is no rig '{name}'")
    return rig


def list_rigs(tx: Tx, wanted: RigQuery) -> Page[RigView]:
    query = _IN_USE
    if wanted.q:
        device = find_device(tx, wanted.q)
        holding = [rig.id for rig in tx.db.exec(_IN_USE) if device.serial in rig.devices] if device else []
        query = query.where(containing(wanted.q, col(Rig.id)) | col(Rig.id).in_(holding))
    return paged(tx, query, col(Rig.key), wanted, RigView.model_validate)


def make_rig(tx: Tx, new: NewRig) -> Rig:
    """The name of a rig that was taken apart may be used again."""
    serials = _serials(tx, new.devices)
    if (rig := _named(tx, new.id)) is None or rig.retired_at is None:
        claim_label(tx, new.id, "rig")
        rig = Rig(
            id=new.id, key=serial_key(new.id), version=0, devices=[], changed_at=tx.now, changed_by=tx.by
        )
        tx.db.add(rig)
    rig.retired_at = None
    return _record(tx, rig, serials, "rig.made")


def change_rig(tx: Tx, name: str, members: RigMembers) -> Rig:
    """Its open approval is withdrawn, and whoever has it in hand must take it again."""
    rig, serials = require_rig(tx, name), _serials(tx, members.devices)
    if rig.retired_at is not None:
        raise Conflict(f"rig '{rig.id}' was taken apart: make it up again as a new rig")
    return rig if set(serials) == set(rig.devices) else _record(tx, rig, serials, "rig.changed")


def retire_rig(tx: Tx, name: str) -> Rig:
    rig = require_rig(tx, name)
    if rig.retired_at is not None:
        return rig
    rig.retired_at = tx.now
    return _record(tx, rig, rig.devices, "rig.retired")


def change_lift_settings(tx: Tx, settings: LiftSettings) -> LiftSettings:
    tx.touch(devices=True)
    return LIFTS.write(tx, settings)


def _named(tx: Tx, name: str) -> Rig | None:
    return tx.db.exec(_WITH_KEY, params={"key": serial_key(name)}).first()


def _record(tx: Tx, rig: Rig, serials: list[str], event: str) -> Rig:
    rig.devices, rig.version, rig.changed_at, rig.changed_by = serials, rig.version + 1, tx.now, tx.by
    tx.emit(event, rig.id, rig=rig.id, devices=serials, version=rig.version)
    tx.touch(devices=True)
    return rig


def _serials(tx: Tx, codes: Sequence[str]) -> list[str]:
    """As the register spells them."""
    serials: list[str] = []
    faults = []
    for index, code in enumerate(codes):
        if (device := find_device(tx, code)) is None:
            faults.append(Fault(f"devices[{index}]", f"'{code}' is not in the register"))
        elif device.serial in serials:
            faults.append(Fault(f"devices[{index}]", f"'{code}' is given twice"))
        else:
            serials.append(device.serial)
    if faults:
        raise BadInput(faults=faults)
    return serials
