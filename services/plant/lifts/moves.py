"""A move that was made without an approval. It goes on the record as it was, and the piece is held."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel, Field
from sqlmodel import col, select

from domain.errors import BadInput, Conflict
from domain.handling import DURING, Stage
from domain.model import Explanation, Instant, Model
from domain.rounding import rounded_down, rounded_up
from services.plant.attention.holds import place_hold
from services.plant.core.times import plant_time, refuse_future
from services.plant.core.tx import Tx
from services.plant.lifts.hindsight import strength_then
from services.plant.lifts.progress import follow_record
from services.plant.orders.pieces import piece_data
from services.store.tables.curing import Pour
from services.store.tables.lifts import Lift
from services.store.tables.orders import Piece
from services.store.tables.yard import Move

CAUSE = "moved"


class NewMove(Model):
    stage: Stage
    at: Instant = Field(examples=["2026-05-14T05:10:00+03:00"])
    reason: Explanation = Field(examples=["Lifted while the network was down"])


class MoveView(BaseModel, from_attributes=True, validate_by_name=True):
    id: int
    element: str = Field(validation_alias="piece_id")
    stage: Stage
    at: datetime
    reason: str
    safe_cube_mpa: float | None = Field(description="At the time of the move; null if nothing shows it.")
    required_cube_mpa: float | None
    lift: str | None = Field(validation_alias="lift_id")
    hold: int | None = Field(validation_alias="hold_id")
    recorded_at: datetime
    recorded_by: str
    undone_at: datetime | None
    undone_by: str | None
    undone_for: str | None


def moves_of(tx: Tx, piece_id: str) -> Sequence[Move]:
    return tx.db.exec(select(Move).where(Move.piece_id == piece_id).order_by(col(Move.id))).all()


def move_of(tx: Tx, lift: Lift) -> Move | None:
    return tx.db.exec(select(Move).where(Move.lift_id == lift.id, col(Move.undone_at).is_(None))).first()


def record_move(tx: Tx, piece_id: str, new: NewMove) -> Move:
    """The same stage and time again is the same move."""
    piece = tx.require(Piece, piece_id, "element")
    for known in moves_of(tx, piece.id):
        if (known.stage, known.at, known.undone_at) == (new.stage, new.at, None):
            return known
    _check(tx, piece, new)
    return store_move(tx, piece, new)


def store_move(tx: Tx, piece: Piece, new: NewMove, lift_id: str | None = None) -> Move:
    safe_mpa, required_mpa = strength_then(tx, piece, new.stage, new.at)
    strength = "Its strength at that time is not known."
    if safe_mpa is not None and required_mpa is not None:
        strength = (
            f"Its safe strength was {rounded_down(safe_mpa):.1f} MPa, "
            f"and the lift needs {rounded_up(required_mpa):.1f} MPa."
        )
    move = Move(
        **dict(new),
        piece_id=piece.id,
        safe_cube_mpa=safe_mpa,
        required_cube_mpa=required_mpa,
        lift_id=lift_id,
        recorded_at=tx.now,
        recorded_by=tx.by,
    )
    tx.db.add(move)
    tx.db.flush()
    told = move.model_dump(include={*NewMove.model_fields, "safe_cube_mpa", "required_cube_mpa"})
    tx.emit(
        "element.moved", piece.id, piece=piece.id, move=move.id, lift=lift_id, **told, **piece_data(piece)
    )
    reason = (
        f"Moved without approval {DURING[new.stage]}, at {plant_time(tx, new.at)}. {strength} {new.reason}"
    )
    move.hold_id = place_hold(tx, CAUSE, reason, piece_id=piece.id).id
    follow_record(tx, piece, new.stage)
    return move


def _check(tx: Tx, piece: Piece, new: NewMove) -> None:
    if piece.pour_id is None:
        raise Conflict(f"{piece.id} is in no pour: register its pour first")
    refuse_future(tx, new.at, "at")
    if new.at < (cast_at := tx.require(Pour, piece.pour_id, "pour").cast_at):
        raise BadInput(f"is before the piece was cast, at {plant_time(tx, cast_at)}", field="at")
    if piece.demoulded_at is None:
        if new.stage != "demould":
            message = f"{piece.id} is in its mould, by the record: record its demoulding first"
            raise Conflict(message, field="stage")
    elif new.stage == "demould":
        raise Conflict(f"{piece.id} left its mould at {plant_time(tx, piece.demoulded_at)}", field="stage")
    elif new.at < piece.demoulded_at.replace(second=0, microsecond=0):
        message = f"is before the piece left its mould, at {plant_time(tx, piece.demoulded_at)}"
        raise BadInput(message, field="at")
