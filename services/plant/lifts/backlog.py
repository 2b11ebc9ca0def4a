"""Readiness after a change to very many pieces. It is only an index, so most of it can follow by job."""

from sqlmodel import col, select

from services.plant.core.batches import batches
from services.plant.core.plant import Plant
from services.plant.core.steps import in_steps
from services.plant.core.tx import Tx
from services.plant.curing.doubt_review import review_doubts
from services.plant.lifts.readiness import update_readiness
from services.store.tables.orders import Piece

UPDATE_READINESS = "update_readiness"
MOST_AT_ONCE = 150
_IN_A_JOB = 2000


def update_or_put_off_readiness(tx: Tx) -> None:
    pieces = set(tx.touched_pieces)
    for pours in batches(tx.touched_pours):
        pieces.update(tx.db.exec(select(Piece.id).where(col(Piece.pour_id).in_(pours))))
    if len(pieces) <= MOST_AT_ONCE or (tx.is_step and not tx.touched_pours):
        update_readiness(tx)
        review_doubts(tx)
        return
    for piece_ids in batches(sorted(pieces), _IN_A_JOB):
        tx.enqueue(UPDATE_READINESS, " ".join(piece_ids))


def catch_up(plant: Plant, piece_ids: str) -> None:
    in_steps(plant, piece_ids.split(), lambda tx, batch: tx.touch(pieces=batch))
