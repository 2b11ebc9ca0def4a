"""A release certificate, from what each approval stored. Nothing is decided again from today's state."""

import json
from zoneinfo import ZoneInfo

from sqlmodel import col, select

from domain.errors import Conflict
from domain.gate.evidence import Evidence, LiftRequest
from services.documents.certificate import Inspection, Moved, Release, Subject, release_certificate
from services.documents.document import Document
from services.documents.wording import moment
from services.plant.attention.holds import open_holds
from services.plant.beds.planning import plan_of
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.history import entries_of, inspector_of, last_pass
from services.plant.lifts.lifecycle import decision_digest
from services.plant.orders.designs import stored_design, stored_line
from services.plant.orders.plans import piece_plan
from services.plant.overview.corrections import corrections_of
from services.store.tables.curing import Pour
from services.store.tables.lifts import Lift
from services.store.tables.orders import DesignRow, OrderRow, Piece
from services.store.tables.record import Event
from services.store.tables.yard import Move


def piece_certificate(tx: Tx, piece_id: str) -> Document:
    if (certificate := certificate_if_any(tx, tx.require(Piece, piece_id, "element"))) is None:
        raise Conflict(f"no lift of '{piece_id}' was ever approved, so it has no release certificate")
    return certificate


def certificate_if_any(tx: Tx, piece: Piece) -> Document | None:
    """A piece that was only ever moved without approval has one too, which says so."""
    approved = select(Lift).where(Lift.piece_id == piece.id, Lift.status != "refused")
    lifts, moves = tx.db.exec(approved.order_by(col(Lift.number))).all(), _moves(tx, piece)
    if not (lifts or moves):
        return None
    settings = PLANT.read(tx)
    return release_certificate(
        _subject(tx, piece, moves),
        [_release(tx, lift) for lift in lifts],
        plant=settings.name,
        issued_at=tx.now.astimezone(settings.zone),
    )


def _subject(tx: Tx, piece: Piece, moves: list[Moved]) -> Subject:
    zone, plan = PLANT.read(tx).zone, piece_plan(tx, piece)
    pour = tx.db.get(Pour, piece.pour_id) if piece.pour_id else None
    design_id = piece.design_id or piece.built_design_id
    return Subject(
        piece=piece.id,
        plant_id=plan.plant_id,
        mark=piece.mark,
        line=stored_line(tx, design_id) if design_id else None,
        order=piece.order_id,
        project=tx.require(OrderRow, piece.order_id, "order").project,
        drawing=plan.drawing,
        pour=piece.pour_id,
        cast_at=pour.cast_at.astimezone(zone) if pour else None,
        bed=plan_of(tx, pour.id).bed if pour else None,
        holds=[hold.reason for hold in open_holds(tx, piece_id=piece.id, pour_id=piece.pour_id)],
        scrapped=f"{moment(at.astimezone(zone))}: {piece.scrapped_for}"
        if (at := piece.scrapped_at)
        else None,
        moves=moves,
        corrections=corrections_of(tx, "element", piece.id),
    )


def _moves(tx: Tx, piece: Piece) -> list[Moved]:
    standing = select(Move).where(Move.piece_id == piece.id, col(Move.undone_at).is_(None))
    kept = {"stage", "reason", "recorded_by", "safe_cube_mpa", "required_cube_mpa"}
    return [
        Moved(at=move.at.astimezone(PLANT.read(tx).zone), **move.model_dump(include=kept))
        for move in tx.db.exec(standing.order_by(col(Move.at)))
    ]


def _remarks(lift: Lift, zone: ZoneInfo) -> list[str]:
    remarks = [f"Withdrawn: {reason['message']}" for reason in lift.withdrawn_for]
    if lift.late:
        remarks.append("It was made after its approval had expired. The gate would still have approved it.")
    if lift.undone_at:
        when = moment(lift.undone_at.astimezone(zone))
        remarks.append(f"Its completion was taken back {when} by {lift.undone_by}: {lift.undone_for}")
    return remarks


def _release(tx: Tx, lift: Lift) -> Release:
    approval = select(Event).where(Event.subject == lift.id, Event.type == "liftgate.lift.approved")
    event = tx.db.exec(approval).first()
    if event is None or json.loads(event.data).get("decision_digest") != decision_digest(lift):
        raise Conflict(f"the record of lift {lift.id} does not match the event log: run 'liftgate verify'")
    evidence = Evidence.model_validate(lift.evidence)
    zone, design = ZoneInfo(evidence.time_zone), tx.require(DesignRow, evidence.piece.design_id, "design")
    return Release(
        lift=lift.id,
        status=lift.status,
        approved_at=event.time.astimezone(zone),
        requested_by=event.actor,
        closed_at=lift.closed_at.astimezone(zone) if lift.closed_at else None,
        closed_by=lift.closed_by,
        remarks=_remarks(lift, zone),
        request=LiftRequest.model_validate(lift.request),
        evidence=evidence,
        design=stored_design(tx, design.id),
        revision=design.revision,
        inspections={
            device.serial: Inspection(entry.at.astimezone(zone), inspector_of(entry))
            for device in evidence.devices
            if (
                entry := last_pass(
                    one for one in entries_of(tx, device.serial) if one.entered_at <= lift.decided_at
                )
            )
        },
        event=event.sequence,
        event_hash=event.hash,
    )
