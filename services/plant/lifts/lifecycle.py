"""A lift's life: asked for, approved or refused, then completed, cancelled, expired or withdrawn."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, Literal

from sqlmodel import col, select

from domain.errors import BadInput, Conflict
from domain.gate.decision import APPROVAL_LASTS, decide
from domain.gate.evidence import LiftRequest
from domain.gate.reasons import Reason
from domain.times import is_behind
from services.plant.core.events import digest
from services.plant.core.numbering import numbered
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import gather_evidence, rig_evidence
from services.plant.lifts.progress import follow_record
from services.plant.orders.outdated import hold_if_outdated
from services.store.disk_space import require_room
from services.store.tables.lifts import Lift, LiftDevice
from services.store.tables.orders import Piece

LiftStatus = Literal["approved", "refused", "completed", "cancelled", "expired", "withdrawn", "undone"]

_OPEN = select(Lift).where(Lift.status == "approved")


def request_lift(tx: Tx, request: LiftRequest) -> Lift:
    """Decides, and records the decision with its evidence whichever way it goes."""
    require_room(tx.db.connection())
    piece = tx.require(Piece, request.element, "element", field="element")
    hold_if_outdated(tx, piece)
    request = with_members(tx, request)
    evidence = gather_evidence(tx, request)
    reasons = decide(request, evidence, tx.now)
    number = tx.next_number(col(Lift.number))
    lift = Lift(
        id=numbered(tx, "L", number),
        number=number,
        piece_id=request.element,
        pour_id=evidence.piece.pour_id,
        stage=request.stage,
        status="refused" if reasons else "approved",
        decided_at=tx.now,
        requested_by=tx.by,
        expires_at=None if reasons else tx.now + APPROVAL_LASTS,
        request=request.model_dump(mode="json"),
        evidence=evidence.model_dump(mode="json"),
        reasons=[reason.model_dump() for reason in reasons],
    )
    tx.db.add(lift)
    if not reasons:
        tx.db.flush()
        tx.db.add_all(LiftDevice(serial=device.serial, lift_id=lift.id) for device in evidence.devices)
    announce(
        tx, lift, reasons=lift.reasons, expires_at=lift.expires_at, decision_digest=decision_digest(lift)
    )
    return lift


def with_members(tx: Tx, request: LiftRequest) -> LiftRequest:
    """The request as it is stored: a rig's members are its devices."""
    if request.rig is None:
        return request
    if request.devices:
        raise BadInput("give either devices or a rig, not both", field="rig")
    rig = rig_evidence(tx, request.rig)
    return request.model_copy(update={"rig": rig.id, "devices": rig.members})


def decision_digest(lift: Lift) -> str:
    """Ties the stored decision to the event log's hash chain."""
    return digest([lift.id, lift.request, lift.evidence, lift.reasons])


def present_status(tx: Tx, lift: Lift) -> tuple[str, list[Reason]]:
    """The lift's status at this instant, and why if it is withdrawn. An open approval is decided afresh."""
    if lift.status in ("completed", "undone"):
        return lift.status, []
    if lift.status != "approved":
        return lift.status, [Reason.model_validate(reason) for reason in lift.reasons or lift.withdrawn_for]
    if lift.expires_at is None or tx.now >= lift.expires_at or is_behind(tx.now, lift.decided_at):
        return "expired", []
    request = LiftRequest.model_validate(lift.request)
    reasons = decide(request, gather_evidence(tx, request, besides_lift=lift.id), tx.now)
    return "withdrawn" if reasons else "approved", reasons


def close_lift(tx: Tx, lift_id: str, outcome: Literal["completed", "cancelled"]) -> Lift:
    """Ends an open approval. Doing the same again is harmless."""
    lift = tx.require(Lift, lift_id, "lift")
    status, reasons = present_status(tx, lift)
    if status == outcome:
        return lift
    if status != "approved":
        why = "".join(f" {reason.message}" for reason in reasons)
        raise Conflict(f"lift {lift.id} is {status}, so it cannot be {outcome}.{why}", field="status")
    if outcome == "completed":
        mark_completed(tx, lift, tx.now)
    else:
        _close(tx, lift, outcome, [])
    return lift


def mark_completed(tx: Tx, lift: Lift, at: datetime, **data: object) -> None:
    """A withdrawal that came between the lift and its report stays on the record."""
    lift.status, lift.closed_at, lift.closed_by, lift.follow_up = "completed", at, tx.by, None
    announce(tx, lift, reasons=[], **data)
    follow_record(tx, tx.require(Piece, lift.piece_id, "element"), lift.stage)


def review_touched_lifts(tx: Tx) -> None:
    """An approval rests on its own piece and pour, and on devices and the settings that govern them."""
    review_lifts(
        tx,
        (
            lift
            for lift in _open_lifts(tx)
            if tx.touched_devices or lift.piece_id in tx.touched_pieces or lift.pour_id in tx.touched_pours
        ),
    )


def review_lifts(tx: Tx, lifts: Iterable[Lift]) -> None:
    """Records each approval that has run out or lost a ground."""
    for lift in lifts:
        status, reasons = present_status(tx, lift)
        if status != "approved":
            _close(tx, lift, status, reasons)


def expire_open_lifts(tx: Tx) -> None:
    """Not cancelled, which would tell a recall that they were never made."""
    for lift in _open_lifts(tx):
        _close(tx, lift, "expired", [])


@duty(every_s=1)
def end_lapsed_approvals(plant: Plant) -> None:
    with plant.reading() as tx:
        lapsed = any(present_status(tx, lift)[0] != "approved" for lift in _open_lifts(tx))
    if lapsed:
        with plant.transaction() as tx:
            review_lifts(tx, _open_lifts(tx))


def _open_lifts(tx: Tx) -> Sequence[Lift]:
    return tx.db.exec(_OPEN).all()


def _close(tx: Tx, lift: Lift, status: str, reasons: list[Reason]) -> None:
    lift.status, lift.closed_at = status, tx.now
    lift.closed_by, lift.follow_up = (tx.by, None) if status == "cancelled" else (None, "unclosed")
    lift.withdrawn_for = [reason.model_dump() for reason in reasons]
    announce(tx, lift, reasons=lift.withdrawn_for)


def announce(tx: Tx, lift: Lift, **data: object) -> None:
    about: dict[str, Any] = {
        "lift": lift.id,
        "element": lift.piece_id,
        "stage": lift.stage,
        **{key: lift.request[key] for key in ("devices", "rig") if key in lift.request},
    }
    tx.emit(f"lift.{lift.status}", lift.id, piece=lift.piece_id, **about, **data)
