"""Taking a rig: the operator scans each member once, and that sign-in keeps it for a shift."""

from datetime import timedelta

from sqlalchemy import delete
from sqlmodel import col, select

from domain.errors import Conflict
from services.plant.core.tx import Tx
from services.plant.devices.register import find_device
from services.store.tables.rigs import Rig, TakenRig

KEPT_FOR = timedelta(hours=12)
SCANNED_WITHIN = timedelta(minutes=30)
"""A member that was seen longer ago than this may have been changed before the last was scanned."""


def scanned_members(tx: Tx, holder: str, rig: Rig) -> list[str]:
    taken = tx.db.get(TakenRig, holder)
    if taken is None or (taken.rig_id, taken.version) != (rig.id, rig.version):
        return []
    lasts = KEPT_FOR if len(taken.scanned) == len(rig.devices) else SCANNED_WITHIN
    return taken.scanned if taken.since <= tx.now < taken.since + lasts else []


def rig_in_hand(tx: Tx, holder: str) -> Rig | None:
    if (taken := tx.db.get(TakenRig, holder)) is None:
        return None
    rig = tx.require(Rig, taken.rig_id, "rig")
    return rig if len(scanned_members(tx, holder, rig)) == len(rig.devices) else None


def scan_member(tx: Tx, holder: str, rig: Rig, code: str) -> bool:
    """Whether the rig is now in hand. The first scan puts any other rig down."""
    if rig.retired_at is not None:
        raise Conflict(f"rig {rig.id} was taken apart")
    if (device := find_device(tx, code)) is None:
        raise Conflict(f"no device has the label '{code}'. Scan it again, or hand it to maintenance")
    if device.serial not in rig.devices:
        raise Conflict(f"{device.serial} is not in rig {rig.id}. If it hangs there, change the rig's members")
    scanned = scanned_members(tx, holder, rig)
    if device.serial in scanned:
        return len(scanned) == len(rig.devices)
    if not scanned:
        put_down(tx, holder)
        tx.db.add(TakenRig(holder=holder, rig_id=rig.id, version=rig.version, scanned=[], since=tx.now))
    _take_from_other_rigs(tx, rig, device.serial)
    taken = tx.require(TakenRig, holder, "rig")
    taken.scanned = [*scanned, device.serial]
    if in_hand := len(taken.scanned) == len(rig.devices):
        taken.since = tx.now
        tx.emit("rig.taken", rig.id, rig=rig.id, devices=rig.devices, version=rig.version)
    return in_hand


def put_down(tx: Tx, holder: str) -> None:
    stale = col(TakenRig.since) < tx.now - KEPT_FOR
    tx.db.exec(delete(TakenRig).where((col(TakenRig.holder) == holder) | stale))


def _take_from_other_rigs(tx: Tx, rig: Rig, serial: str) -> None:
    """It hangs here now, so any other rig in which it was seen has lost a member."""
    for other in tx.db.exec(select(TakenRig).where(TakenRig.rig_id != rig.id)).all():
        if serial in other.scanned:
            tx.db.delete(other)
