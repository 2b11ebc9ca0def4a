"""How far a piece has come. It follows from its completed lifts and recorded moves, and from nothing else."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlmodel import col, select

from services.plant.core.tx import Tx
from services.plant.curing.leaving import following_the_bed
from services.store.tables.lifts import COMPLETED, Lift
from services.store.tables.orders import Piece
from services.store.tables.yard import Move


class Step(NamedTuple):
    stage: str
    at: datetime
    lift_id: str | None
    move_id: int | None


def steps_of(tx: Tx, piece_id: str) -> list[Step]:
    """In the order made, with the demoulding first."""
    lifts = select(Lift.stage, Lift.closed_at, Lift.id).where(Lift.piece_id == piece_id, COMPLETED)
    moves = select(Move).where(Move.piece_id == piece_id, col(Move.undone_at).is_(None))
    steps = [
        Step(stage, at, id, None) for stage, at, id in tx.db.exec(lifts.order_by(col(Lift.number))) if at
    ]
    steps += [Step(move.stage, move.at, None, move.id) for move in tx.db.exec(moves.order_by(col(Move.id)))]
    return sorted(steps, key=lambda step: (step.stage != "demould", step.at))


def left_mould_at(steps: Sequence[Step]) -> datetime | None:
    """No later lift shows that it did: that lift may have been asked for on a wrong record."""
    return steps[0].at if steps and steps[0].stage == "demould" else None


def follow_record(tx: Tx, piece: Piece, just_done: str | None = None) -> None:
    """Run whenever a step is added or taken back."""
    steps = steps_of(tx, piece.id)
    with following_the_bed(tx, piece.pour_id):
        piece.demoulded_at = left_mould_at(steps)
    piece.last_stage = steps[-1].stage if piece.demoulded_at else None
    if just_done:
        # The piece is known to have made this lift, so an earlier try at it leaves no question.
        tries = select(Lift).where(Lift.piece_id == piece.id, Lift.stage == just_done)
        for lift in tx.db.exec(tries.where(Lift.follow_up == "unclosed")).all():
            lift.follow_up = None
    tx.touch(pieces=[piece.id])
