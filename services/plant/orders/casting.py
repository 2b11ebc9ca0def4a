"""Pieces going into a pour, and confirming their anchors."""

from collections.abc import Sequence
from datetime import datetime

from sqlmodel import select

from domain.errors import BadInput, Conflict, Fault
from domain.gate.reasons import Reason
from services.plant.core.tx import Tx
from services.plant.orders.designs import design_piece
from services.plant.orders.pieces import piece_data
from services.plant.orders.rechecking import follow_revisions
from services.plant.orders.views import of_present_lines
from services.store.tables.orders import DesignRow, OrderRow, Piece

_IF_WRONG = "If it was not cast in that one, hold it, and have an engineer correct that pour"


def cast_pieces(
    tx: Tx, piece_ids: Sequence[str], *, pour_id: str, cast_at: datetime, anchors_as_designed: bool
) -> None:
    """Puts the pieces in the pour. Faults are named as `elements[i]`."""
    pieces: dict[str, Piece] = {}
    unknown, taken = [], []
    for index, piece_id in enumerate(piece_ids):
        field, piece = f"elements[{index}]", tx.find(Piece, piece_id)
        if piece is None:
            unknown.append(Fault(field, f"there is no element '{piece_id}'"))
        elif piece_id in pieces:
            unknown.append(Fault(field, f"'{piece_id}' is listed twice"))
        elif piece.pour_id is not None:
            taken.append(Fault(field, f"'{piece_id}' is already in pour '{piece.pour_id}'. {_IF_WRONG}"))
        elif piece.cancelled:
            taken.append(Fault(field, f"'{piece_id}' is cancelled"))
        else:
            pieces[piece_id] = piece
    if unknown:
        raise BadInput(faults=unknown + taken)
    if taken:
        raise Conflict(faults=taken)
    # A session forgets a row that nobody holds, and each piece would read its order again.
    _orders = [tx.find(OrderRow, order_id) for order_id in {piece.order_id for piece in pieces.values()}]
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


def recast_pieces(tx: Tx, pieces: Sequence[Piece], *, was_cast_at: datetime, cast_at: datetime) -> None:
    """For a corrected cast time: an earlier one may lie before a revision of the piece's line."""
    if cast_at >= was_cast_at:
        return
    for piece in pieces:
        changed_since = piece.anchors_changed_at is not None and piece.anchors_changed_at > cast_at
        if piece.anchors_changed_at and changed_since and not piece.anchors_recorded:
            piece.anchors_confirmed &= piece.anchors_changed_at > was_cast_at
        if piece.anchors is not None and not changed_since and not piece.anchors_recorded:
            follow_revisions(tx, piece, cast_at, holds_its_anchors=True)


def uncast_pieces(tx: Tx, pieces: Sequence[Piece]) -> None:
    """Takes them out of their pour. One that nobody has seen goes back to its line's present design."""
    reasons = [Reason(code="not_cast", message="The piece was taken out of its pour.")]
    for piece in pieces:
        for stage in piece.ready_stages.split():
            data = {"stage": stage, "reasons": reasons, **piece_data(piece)}
            tx.emit("element.not_ready", piece.id, piece=piece.id, **data)
        piece.pour_id, piece.anchors_confirmed = None, False
        if piece.demoulded_at or piece.anchors_recorded:
            continue
        order = tx.require(OrderRow, piece.order_id, "order")
        present = select(DesignRow).where(of_present_lines(order), DesignRow.mark == piece.mark)
        if (row := tx.db.exec(present).first()) and row.id != piece.design_id:
            design_piece(tx, piece, row)
    tx.touch(pieces=[piece.id for piece in pieces])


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
