"""The rig in hand, or the scanned devices, with the gate's word on each."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlmodel import col, select

from domain.gate.evidence import DeviceEvidence, PieceEvidence, RigEvidence
from domain.gate.gear import device_reasons, rig_reasons
from domain.gate.reasons import Reason
from domain.names import serial_key
from services.plant.core.settings import today
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import device_evidence
from services.store.tables.devices import Device
from services.store.tables.rigs import Rig


class Scanned(NamedTuple):
    device: DeviceEvidence
    reasons: list[Reason]


class Gear(NamedTuple):
    rig: Rig | None
    devices: list[Scanned]
    lacks: list[Reason]
    """What a rig lacks as a whole."""
    missing: int
    """Devices still to scan; below zero if there are too many."""

    @property
    def reasons(self) -> list[Reason]:
        return [*(reason for one in self.devices for reason in one.reasons), *self.lacks]


def judge_gear(tx: Tx, piece: PieceEvidence, rig: Rig | None, serials: Sequence[str]) -> Gear:
    distinct = {serial_key(one): one for one in (rig.devices if rig else serials)}.values()
    devices = [device_evidence(tx, serial) for serial in distinct]
    scanned = [Scanned(one, device_reasons(one, piece, today(tx), in_rig=bool(rig))) for one in devices]
    if rig is not None:
        named = RigEvidence(id=rig.id, members=tuple(rig.devices))
        return Gear(rig, scanned, list(rig_reasons(named, devices, piece)), 0)
    return Gear(
        None, scanned, [], piece.stage_design.device_count - len(devices) if piece.stage_design else 0
    )


def demo_rigs(tx: Tx, piece: PieceEvidence) -> list[str]:
    """Those that suit."""
    rigs = tx.db.exec(select(Rig).where(col(Rig.retired_at).is_(None)).order_by(col(Rig.key)).limit(10)).all()
    return [rig.id for rig in rigs if not judge_gear(tx, piece, rig, ()).reasons]


def demo_labels(tx: Tx, piece: PieceEvidence, scanned: Sequence[str]) -> list[str]:
    """Enough devices that suit, and one that does not. A real plant gets no list: what is in hand counts."""
    if (needs := piece.stage_design) is None:
        return []
    fit: list[str] = []
    unfit: list[str] = []
    of_the_kind = select(Device.serial).where(col(Device.article).in_(needs.devices))
    for serial in tx.db.exec(of_the_kind.order_by(col(Device.serial)).limit(40)).all():
        if serial not in scanned:
            against = device_reasons(device_evidence(tx, serial), piece, today(tx), in_rig=False)
            (unfit if against else fit).append(serial)
    return fit[: max(needs.device_count - len(scanned), 0)] + unfit[:1]
