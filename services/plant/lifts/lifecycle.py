"""A lift's life: asked for, approved or refused, then completed, cancelled, expired or withdrawn."""

from collections.abc import Iterable, Sequence
from typing import Literal

from sqlmodel import col, select

from domain.errors import Conflict
from domain.gate.decision import APPROVAL_LASTS, decide
from domain.gate.evidence import LiftRequest
from domain.gate.reasons import Reason
from services.plant.catalogue.versions import current_catalogue
from services.plant.core.events import digest
from services.plant.core.periodic import duty
from services.plant.core.plant import Plant
from services.plant.core.tx import Tx
from services.plant.lifts.evidence import gather_evidence
from services.plant.orders.outdated import hold_if_outdated
from services.store.disk_space import require_room
from services.store.tables.lifts import Lift, LiftDevice
from services.store.tables.orders import Piece

LiftStatus = Literal["approved", "refused", "completed", "cancelled", "expired", "withdrawn"]

_OPEN = select(Lift).where(Lift.status == "approved")


def request_lift(tx: Tx, request: LiftRequest) -> Lift:
    """Decides, and records the decision with its evidence whichever way it goes."""
    require_room(tx.db.connection())
    piece = tx.require(Piece, request.element, "element", field="element")
    if piece.readiness == "done":
        hold_if_outdated(tx, piece, current_catalogue(tx))
    evidence = gather_evidence(tx, request)
    reasons = decide(request, evidence, tx.now)
    number = tx.next_number(col(Lift.number))
    lift = Lift(
        id=f"L-{number:05d}",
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
    _announce(
        tx, lift, reasons=lift.reasons, expires_at=lift.expires_at, decision_digest=decision_digest(lift)
    )
    return lift


def decision_digest(lift: Lift) -> str:
    """Ties the stored decision to the event log's hash chain."""
    return digest([lift.id, lift.request, lift.evidence, lift.reasons])


def present_status(tx: Tx, lift: Lift) -> tuple[str, list[Reason]]:
    """The lift's status at this instant, and why if it is withdrawn. An open approval is decided afresh."""
    if lift.status != "approved":
        return lift.status, [Reason.model_validate(reason) for reason in lift.reasons or lift.withdrawn_for]
    if lift.expires_at is None or tx.now >= lift.expires_at:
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
    _close(tx, lift, outcome, [])
    if outcome == "completed":
        piece = tx.require(Piece, lift.piece_id, "element")
        piece.last_stage, piece.demoulded_at = lift.stage, piece.demoulded_at or tx.now
        tx.touch(pieces=[piece.id])
    return lift


def review_touched_lifts(tx: Tx) -> None:
    """An approval rests on its own piece and pour, and on devices and the settings that govern them."""
    _review(
        tx,
        (
            lift
            for lift in _open_lifts(tx)
            if tx.touched_devices or lift.piece_id in tx.touched_pieces or lift.pour_id in tx.touched_pours
        ),
    )


def _review(tx: Tx, lifts: Iterable[Lift]) -> None:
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
            _review(tx, _open_lifts(tx))


def _open_lifts(tx: Tx) -> Sequence[Lift]:
    return tx.db.exec(_OPEN).all()


def _close(tx: Tx, lift: Lift, status: str, reasons: list[Reason]) -> None:
    lift.status, lift.closed_at = status, tx.now
    lift.closed_by = tx.by if status in ("completed", "cancelled") else None
    lift.withdrawn_for = [reason.model_dump() for reason in reasons]
    _announce(tx, lift, reasons=lift.withdrawn_for)


def _announce(tx: Tx, lift: Lift, **data: object) -> None:
    about = {
        "lift": lift.id,
        "element": lift.piece_id,
        "stage": lift.stage,
        "devices": lift.request["devices"],
    }
    tx.emit(f"lift.{lift.status}", lift.id, piece=lift.piece_id, **about, **data)
