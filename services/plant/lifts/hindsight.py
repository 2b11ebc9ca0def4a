"""The gate's evidence at a time that has passed. What has been learnt of the concrete since then counts."""

from datetime import datetime

from sqlalchemy import ColumnElement, func
from sqlmodel import col, select

from domain.curing.evidence import CuringEvidence, usable_strength
from domain.devices.status import standing
from domain.gate.evidence import DeviceEvidence, Evidence, LiftRequest, PieceEvidence, RigEvidence
from domain.handling import Stage
from services.plant.core.events import as_cloud_event
from services.plant.core.tx import Tx
from services.plant.curing.evidence import evidence_of, pour_and_probes
from services.plant.curing.withholding import withholding_of
from services.plant.devices.history import entries_of, happenings
from services.plant.lifts.evidence import gather_evidence, piece_evidence
from services.store.tables.lifts import Lift, LiftDevice
from services.store.tables.orders import Hold, Piece
from services.store.tables.record import Event

_RETIRED = "liftgate.rig.retired"
_RIG_CHANGES = ("liftgate.rig.made", "liftgate.rig.changed", _RETIRED)
_CORRECTIONS = ("liftgate.element.corrected", "liftgate.device.corrected", "liftgate.device.voided")


def strength_then(tx: Tx, piece: Piece, stage: Stage, at: datetime) -> tuple[float | None, float | None]:
    """The safe strength at that time, and the one that the stage requires."""
    evidence = piece_evidence(tx, piece, [stage])[stage]
    if (needs := evidence.stage_design) is None or (curing := _curing_then(tx, evidence, at)) is None:
        return None, None
    required = needs.required_cube_mpa
    if evidence.doubted and evidence.doubted.of_piece:
        return None, required
    return usable_strength(
        curing, required_cube_mpa=required, needs_b0=needs.needs_b0
    ).safe_cube_mpa, required


def evidence_then(tx: Tx, lift: Lift, at: datetime) -> Evidence:
    """For a time after the lift's approval. Where the past is not known, the less favourable counts."""
    request, piece = LiftRequest.model_validate(lift.request), tx.require(Piece, lift.piece_id, "element")
    present, approved = gather_evidence(tx, request), Evidence.model_validate(lift.evidence)
    then = {
        "piece": _piece_then(tx, piece, present.piece, at),
        "open_lift": _open_then(tx, lift, col(Lift.piece_id) == piece.id, at),
        "devices": tuple(
            _device_then(tx, lift, *pair, at) for pair in zip(present.devices, approved.devices, strict=True)
        ),
        "rig": _rig_then(tx, lift, approved.rig, at),
        "recorded_time": None,
    }
    return present.model_copy(update=then)


def was_corrected_since(tx: Tx, lift: Lift) -> bool:
    """Whether the record of its piece, or of one of its devices, was put right after its approval."""
    serials = [device["serial"] for device in lift.evidence["devices"]]
    since = select(Event.sequence).where(
        col(Event.subject).in_([lift.piece_id, *serials]),
        col(Event.type).in_(_CORRECTIONS),
        Event.time >= lift.decided_at,
    )
    return tx.db.exec(since.limit(1)).first() is not None


def _rig_then(tx: Tx, lift: Lift, approved: RigEvidence | None, at: datetime) -> RigEvidence | None:
    """With the members that its last change before that time gave it."""
    if approved is None:
        return None
    changes = select(Event).where(
        Event.subject == approved.id,
        col(Event.type).in_(_RIG_CHANGES),
        col(Event.time).between(lift.decided_at, at),
    )
    if (last := tx.db.exec(changes.order_by(col(Event.sequence).desc())).first()) is None:
        return approved
    members = () if last.type == _RETIRED else tuple(as_cloud_event(last).data["devices"])
    return RigEvidence(id=approved.id, members=members)


def _piece_then(tx: Tx, piece: Piece, present: PieceEvidence, at: datetime) -> PieceEvidence:
    held = select(Hold.reason).where(
        (col(Hold.piece_id) == piece.id) | (col(Hold.pour_id) == (piece.pour_id or "")),
        Hold.placed_at <= at,
        col(Hold.ended_at).is_(None) | (col(Hold.ended_at) > at),
    )
    then = {
        "curing": _curing_then(tx, present, at),
        "holds": tuple(tx.db.exec(held.order_by(col(Hold.id)))),
        "demoulded": piece.demoulded_at is not None and piece.demoulded_at <= at,
        "scrapped": piece.scrapped_at is not None and piece.scrapped_at <= at,
    }
    return present.model_copy(update=then)


def _curing_then(tx: Tx, present: PieceEvidence, at: datetime) -> CuringEvidence | None:
    """A later test cannot raise the strength at that time, but a lower one shows that it was no more."""
    if (needs := present.stage_design) is None or present.curing is None:
        return None
    pour, probes = pour_and_probes(tx, present.curing.pour)
    until = withholding_of(tx, pour).as_of(at)
    then = evidence_of(tx, pour, probes, needs.required_cube_mpa, needs_b0=needs.needs_b0, withheld=until)
    later = (test for test in present.curing.tests if test.tested_at > at)
    return then.model_copy(update={"withheld_tests": (*then.withheld_tests, *later)})


def _device_then(
    tx: Tx, lift: Lift, present: DeviceEvidence, approved: DeviceEvidence, at: datetime
) -> DeviceEvidence:
    history = [line for line in happenings(entries_of(tx, present.serial), tx.now) if line.at <= at]
    uses_it = col(Lift.id).in_(select(LiftDevice.lift_id).where(LiftDevice.serial == present.serial))
    then = {
        "standing": standing(history),
        "next_inspection": min(
            filter(None, (approved.next_inspection, present.next_inspection)), default=None
        ),
        "open_lift": _open_then(tx, lift, uses_it, at),
    }
    return present.model_copy(update=then)


def _open_then(tx: Tx, lift: Lift, which: ColumnElement[bool], at: datetime) -> str | None:
    others = select(Lift.id).where(
        which,
        Lift.number > lift.number,
        Lift.decided_at <= at,
        col(Lift.expires_at) > at,
        func.coalesce(col(Lift.closed_at), col(Lift.expires_at)) > at,
    )
    return tx.db.exec(others).first()
