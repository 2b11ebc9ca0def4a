"""A release certificate, from what each approval stored. Nothing is decided again from today's state."""

import json
from zoneinfo import ZoneInfo

from sqlmodel import col, select

from domain.errors import Conflict
from domain.gate.evidence import Evidence, LiftRequest
from services.documents.certificate import Inspection, Release, release_certificate
from services.documents.document import Document
from services.plant.attention.holds import open_holds
from services.plant.core.settings import PLANT
from services.plant.core.tx import Tx
from services.plant.devices.history import entries_of, last_pass
from services.plant.lifts.lifecycle import decision_digest
from services.plant.orders.designs import stored_design, stored_line
from services.store.tables.lifts import Lift
from services.store.tables.orders import DesignRow, Piece
from services.store.tables.record import Event


def piece_certificate(tx: Tx, piece_id: str) -> Document:
    piece = tx.require(Piece, piece_id, "element")
    approved = select(Lift).where(Lift.piece_id == piece.id, Lift.status != "refused")
    if not (lifts := tx.db.exec(approved.order_by(col(Lift.number))).all()):
        raise Conflict(f"no lift of '{piece.id}' was ever approved, so it has no release certificate")
    settings = PLANT.read(tx)
    return release_certificate(
        [_release(tx, lift) for lift in lifts],
        order=piece.order_id,
        plant=settings.name,
        issued_at=tx.now.astimezone(settings.zone),
        holds=[hold.reason for hold in open_holds(tx, piece_id=piece.id, pour_id=piece.pour_id)],
    )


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
        withdrawn_for=[reason["message"] for reason in lift.withdrawn_for],
        request=LiftRequest.model_validate(lift.request),
        evidence=evidence,
        line=stored_line(tx, design.id),
        design=stored_design(tx, design.id),
        revision=design.revision,
        inspections={
            device.serial: Inspection(entry.at.astimezone(zone), entry.inspector or entry.entered_by)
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
