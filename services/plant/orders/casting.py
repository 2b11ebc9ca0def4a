"""Pieces going into a pour, and confirming their anchors."""

from collections.abc import Sequence
from datetime import datetime

from domain.errors import BadInput, Conflict, Fault
from services.plant.core.tx import Tx
from services.plant.orders.intake import piece_data
from services.plant.orders.rechecking import follow_revisions
from services.store.tables.orders import Piece


def cast_pieces(
    tx: Tx, piece_ids: Sequence[str], *, pour_id: str, cast_at: datetime, anchors_as_designed: bool
) -> None:
    """Puts the pieces in the pour. Faults are named as `elements[i]`."""
    pieces: dict[str, Piece] = {}
    unknown, taken = [], []
    for index, piece_id in enumerate(piece_ids):
        field, piece = f"elements[{index}]", tx.db.get(Piece, piece_id)
        if piece is None:
            unknown.append(Fault(field, f"there is no element '{piece_id}'"))
        elif piece_id in pieces:
            unknown.append(Fault(field, f"'{piece_id}' is listed twice"))
        elif piece.pour_id is not None:
            taken.append(Fault(field, f"'{piece_id}' is already in pour '{piece.pour_id}'"))
        elif piece.cancelled:
            taken.append(Fault(field, f"'{piece_id}' is cancelled"))
        else:
            pieces[piece_id] = piece
    if unknown:
        raise BadInput(faults=unknown + taken)
    if taken:
        raise Conflict(faults=taken)
    for piece in pieces.values():
        # If the design changed its anchors after the casting, "as designed" could mean either.
        changed_since = piece.anchors_changed_at is not None and piece.anchors_changed_at > cast_at
        piece.pour_id, piece.anchors_confirmed = pour_id, anchors_as_designed and not changed_since
        data = {**piece_data(piece), "pour": pour_id, "cast_at": cast_at}
        tx.emit("element.cast", piece.id, piece=piece.id, anchors_confirmed=piece.anchors_confirmed, **data)
        follow_revisions(
            tx, piece, cast_at, holds_its_anchors=piece.anchors is not None and not changed_since
        )
    tx.touch(pieces=pieces)


def confirm_anchors(tx: Tx, piece_id: str) -> None:
    """Records that someone has seen the design's anchors in the cast piece."""
    piece = tx.require(Piece, piece_id, "element")
    if piece.pour_id is None:
        raise Conflict(f"'{piece_id}' is not cast yet")
    if piece.anchors is None:
        raise Conflict(f"'{piece_id}' has no design whose anchors could be confirmed")
    if not piece.anchors_confirmed:
        piece.anchors_confirmed = True
        tx.emit(
            "element.anchors_confirmed", piece.id, piece=piece.id, anchor=piece.anchors, **piece_data(piece)
        )
        tx.touch(pieces=[piece.id])
