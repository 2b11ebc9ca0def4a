"""Holds on a piece or a pour. Many things may place one; only an engineer, with a reason, ends it."""

from collections.abc import Sequence
from datetime import datetime
from typing import Self

from pydantic import BaseModel, Field, model_validator
from sqlalchemy import bindparam, or_
from sqlmodel import col, select

from domain.errors import BadInput, Conflict
from domain.model import Explanation, Id, Label, Model
from services.plant.core.paging import Page, Paging, containing, paged
from services.plant.core.tx import Tx
from services.store.tables.orders import Hold, Piece

BY_A_PERSON = "manual"

_ON_EITHER = or_(col(Hold.piece_id) == bindparam("piece"), col(Hold.pour_id) == bindparam("pour"))
_OPEN = select(Hold).where(_ON_EITHER, col(Hold.ended_at).is_(None)).order_by(col(Hold.id))


class NewHold(Model):
    element: Id | None = Field(default=None, examples=["P-00001"])
    pour: Id | None = Field(default=None, examples=[None])
    reason: Explanation = Field(examples=["Honeycombing beside the left anchor"])

    @model_validator(mode="after")
    def _one_subject(self) -> Self:
        if (self.element is None) == (self.pour is None):
            raise ValueError("give either element or pour")
        return self


class HoldEnding(Model):
    reason: Explanation = Field(examples=["Repaired and inspected"])


class HoldView(BaseModel, from_attributes=True):
    id: int
    element: str | None = Field(validation_alias="piece_id")
    pour: str | None = Field(validation_alias="pour_id")
    cause: str
    reason: str
    placed_at: datetime
    placed_by: str
    ended_at: datetime | None
    ended_by: str | None
    ended_for: str | None


class HoldQuery(Paging):
    open: bool | None = None
    q: Label = ""


def place_hold(
    tx: Tx, cause: str, reason: str, *, piece_id: str | None = None, pour_id: str | None = None
) -> Hold:
    """Holds a piece or a pour. A cause that already holds it is not placed again."""
    if cause != BY_A_PERSON:
        for hold in open_holds(tx, piece_id=piece_id, pour_id=pour_id):
            if hold.cause == cause:
                return hold
    hold = Hold(
        piece_id=piece_id, pour_id=pour_id, cause=cause, reason=reason, placed_at=tx.now, placed_by=tx.by
    )
    tx.db.add(hold)
    tx.db.flush()
    _announce(tx, hold, "hold.placed", "element.held", reason)
    return hold


def request_hold(tx: Tx, new: NewHold) -> HoldView:
    if not _pieces(tx, new.element, new.pour):
        if new.element is not None:
            raise BadInput(f"there is no element '{new.element}'", field="element")
        raise BadInput(f"there is no pour '{new.pour}' with pieces in it", field="pour")
    return HoldView.model_validate(
        place_hold(tx, BY_A_PERSON, new.reason, piece_id=new.element, pour_id=new.pour)
    )


def end_hold(tx: Tx, hold_id: int, ending: HoldEnding) -> HoldView:
    hold = tx.require(Hold, hold_id, "hold")
    if hold.ended_at is not None:
        raise Conflict(f"hold {hold_id} was already ended by {hold.ended_by}")
    hold.ended_at, hold.ended_by, hold.ended_for = tx.now, tx.by, ending.reason
    _announce(tx, hold, "hold.ended", "element.hold_ended", ending.reason)
    return HoldView.model_validate(hold)


def open_holds(tx: Tx, *, piece_id: str | None = None, pour_id: str | None = None) -> Sequence[Hold]:
    """The holds on the piece and those on the pour."""
    return tx.db.exec(_OPEN, params={"piece": piece_id, "pour": pour_id}).all()


def list_holds(tx: Tx, wanted: HoldQuery) -> Page[HoldView]:
    query = select(Hold)
    if wanted.open is not None:
        query = query.where(col(Hold.ended_at).is_(None) if wanted.open else col(Hold.ended_at).is_not(None))
    if wanted.q:
        query = query.where(containing(wanted.q, col(Hold.piece_id), col(Hold.pour_id), col(Hold.reason)))
    return paged(tx, query, col(Hold.id), wanted, HoldView.model_validate, descending=True)


def _pieces(tx: Tx, piece_id: str | None, pour_id: str | None) -> Sequence[str]:
    return tx.db.exec(
        select(Piece.id).where(Piece.id == piece_id if piece_id else Piece.pour_id == pour_id)
    ).all()


def _announce(tx: Tx, hold: Hold, event: str, piece_event: str, reason: str) -> None:
    data = {"hold": hold.id, "cause": hold.cause, "reason": reason, "pour": hold.pour_id}
    tx.emit(event, str(hold.id), piece=None, element=hold.piece_id, **data)
    pieces = _pieces(tx, hold.piece_id, hold.pour_id)
    for piece_id in pieces:
        tx.emit(piece_event, piece_id, piece=piece_id, element=piece_id, **data)
    tx.touch(pieces=pieces)
