"""Taking back a completed lift or a recorded move. Both stay on the record, marked as undone."""

from typing import cast

from sqlmodel import col, select

from domain.errors import Conflict, NotFound
from domain.gate.evidence import Evidence
from domain.handling import DURING, Stage
from services.plant.attention.corrections import WrongLift, hold_wrong_lifts, note_correction
from services.plant.attention.holds import HoldEnding, end_hold
from services.plant.core.times import plant_time
from services.plant.core.tx import Tx
from services.plant.curing.probes import hold_if_on_yard_air
from services.plant.lifts.dispatch import return_to_plant
from services.plant.lifts.lifecycle import announce
from services.plant.lifts.moves import moves_of
from services.plant.lifts.progress import follow_record
from services.store.tables.lifts import Lift
from services.store.tables.orders import Hold, Piece
from services.store.tables.yard import Move


def undo_lift(tx: Tx, lift_id: str, reason: str) -> list[WrongLift]:
    lift = tx.require(Lift, lift_id, "lift")
    if lift.status != "completed" or lift.closed_at is None:
        raise Conflict(
            f"lift {lift.id} is {lift.status}: only a completed lift can be undone", field="status"
        )
    lift.status, lift.follow_up = "undone", None
    lift.undone_at, lift.undone_by, lift.undone_for = tx.now, tx.by, reason
    announce(tx, lift, reason=reason)
    change = f"Lift {lift.id} {_during(lift.stage)}, at {plant_time(tx, lift.closed_at)}, was not made."
    return _take_back(tx, tx.require(Piece, lift.piece_id, "element"), change, reason)


def undo_move(tx: Tx, piece_id: str, move_id: int, reason: str) -> list[WrongLift]:
    """Its hold ends with it, unless another move of the piece shares that hold."""
    piece, move = tx.require(Piece, piece_id, "element"), tx.db.get(Move, move_id)
    if move is None or move.piece_id != piece.id:
        raise NotFound(f"{piece.id} has no move {move_id}")
    if move.undone_at is not None:
        raise Conflict(f"this move was already undone by {move.undone_by}")
    move.undone_at, move.undone_by, move.undone_for = tx.now, tx.by, reason
    about = {"element": piece.id, "move": move.id, "stage": move.stage}
    tx.emit("element.move_undone", piece.id, piece=piece.id, reason=reason, **about)
    change = f"The move {_during(move.stage)}, at {plant_time(tx, move.at)}, was not made."
    shared = any(one.hold_id == move.hold_id and not one.undone_at for one in moves_of(tx, piece.id))
    if move.hold_id and not shared and tx.require(Hold, move.hold_id, "hold").ended_at is None:
        end_hold(tx, move.hold_id, HoldEnding(reason=reason))
        change += " Its hold ends."
    if move.lift_id is not None:
        lift = tx.require(Lift, move.lift_id, "lift")
        lift.reported_at, lift.follow_up = None, "unclosed"
    return _take_back(tx, piece, change, reason)


def _take_back(tx: Tx, piece: Piece, change: str, reason: str) -> list[WrongLift]:
    was_out = piece.demoulded_at is not None
    follow_record(tx, piece)
    back_in_mould = was_out and piece.demoulded_at is None
    if back_in_mould:
        change += f" {piece.id} is in its mould, and its next lift is the demoulding."
        change += _follow_into_mould(tx, piece, reason)
    note_correction(tx, [piece.id], change, reason)

    def put_right(lift: Lift, then: Evidence) -> Evidence:
        out = piece.demoulded_at is not None and piece.demoulded_at <= lift.decided_at
        return then.model_copy(update={"piece": then.piece.model_copy(update={"demoulded": out})})

    later = select(Lift).where(Lift.piece_id == piece.id, Lift.stage != "demould").order_by(col(Lift.number))
    return hold_wrong_lifts(tx, tx.db.exec(later).all(), put_right, change)


def _follow_into_mould(tx: Tx, piece: Piece, reason: str) -> str:
    """What else rested on its being out."""
    hold_if_on_yard_air(tx, piece)
    if piece.dispatched_at is None and piece.load_id is None:
        return ""
    return_to_plant(tx, piece, reason)
    return " It is not dispatched, and on no load."


def _during(stage: str) -> str:
    return DURING[cast(Stage, stage)]
