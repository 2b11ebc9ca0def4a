"""Lifts as they are shown and listed."""

from datetime import datetime
from functools import partial
from typing import Any

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.gate.evidence import LiftRequest
from domain.gate.reasons import Reason
from domain.model import Label
from services.plant.core.days import Days
from services.plant.core.paging import Page, Paging, paged
from services.plant.core.tx import Tx
from services.plant.devices.register import require_device
from services.plant.lifts.follow_up import FollowUp
from services.plant.lifts.lifecycle import LiftStatus, present_status
from services.plant.lifts.moves import move_of
from services.store.tables.lifts import Lift, LiftDevice


class LiftView(BaseModel):
    id: str
    status: LiftStatus
    element: str
    stage: str
    reasons: list[Reason]
    expires_at: datetime | None
    decided_at: datetime
    requested_by: str
    closed_at: datetime | None
    closed_by: str | None
    request: LiftRequest
    reported_at: datetime | None = Field(
        default=None, description="When a report with `done_at` came in. `closed_at` is when it was done."
    )
    late: bool = Field(default=False, description="It was done after its approval had expired.")
    follow_up: FollowUp | None = Field(default=None, description="Why someone should look at it.")
    moved_at: datetime | None = Field(
        default=None, description="It was done when no approval stood, and is recorded as a move."
    )
    undone_at: datetime | None = None
    undone_by: str | None = None
    undone_for: str | None = None


class LiftRecord(LiftView):
    evidence: dict[str, Any]
    withdrawn_for: list[Reason] = Field(default=[], description="Also for one that was completed after all.")


class LiftQuery(Paging, Days):
    status: LiftStatus | None = None
    element: Label = ""
    device: Label = ""
    follow_up: FollowUp | None = None


def lift_view(tx: Tx, lift: Lift) -> LiftView:
    status, reasons = present_status(tx, lift)
    move = move_of(tx, lift) if lift.reported_at and status != "completed" else None
    present = {"status": status, "reasons": reasons, "moved_at": move.at if move else None}
    return decided_view(lift).model_copy(update=present)


def decided_view(lift: Lift) -> LiftView:
    """Only for a lift that this transaction has just decided: any other may have lost a ground since."""
    return LiftView.model_validate(
        lift.model_dump(exclude={"evidence"}) | {"element": lift.piece_id, "late": bool(lift.late)}
    )


def lift_record(tx: Tx, lift_id: str) -> LiftRecord:
    lift = tx.require(Lift, lift_id, "lift")
    return LiftRecord(
        **dict(lift_view(tx, lift)),
        evidence=lift.evidence,
        withdrawn_for=[Reason.model_validate(one) for one in lift.withdrawn_for],
    )


def list_lifts(tx: Tx, wanted: LiftQuery) -> Page[LiftView]:
    query = select(Lift).where(*wanted.within(tx, col(Lift.decided_at)))
    if wanted.status:
        query = query.where(Lift.status == wanted.status)
    if wanted.follow_up:
        query = query.where(Lift.follow_up == wanted.follow_up)
    if wanted.element:
        query = query.where(Lift.piece_id == wanted.element)
    if wanted.device:
        query = query.join(LiftDevice).where(LiftDevice.serial == require_device(tx, wanted.device).serial)
    return paged(tx, query, col(Lift.number), wanted, partial(lift_view, tx), descending=True)
