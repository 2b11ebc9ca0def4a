"""Scrapping a cast piece, and casting another in its place. The order and its revision do not change."""

from collections.abc import Sequence

from pydantic import Field
from sqlmodel import select

from domain.errors import Conflict
from domain.model import Explanation, Flag, Model
from services.plant.attention.corrections import note_correction
from services.plant.core.tx import Tx
from services.plant.curing.leaving import following_the_bed
from services.plant.curing.probes import hold_if_on_yard_air
from services.plant.lifts.dispatch import unload
from services.plant.orders.lines import ordered_quantity
from services.plant.orders.pieces import COUNTED, cancel_pieces, piece_data
from services.plant.orders.status import add_piece, review_order
from services.store.tables.orders import OrderRow, Piece


class Scrapping(Model):
    reason: Explanation = Field(examples=["Cracked through at the door"])
    recast: Flag = Field(default=False, description="Add a piece of the same mark to the order.")


def scrap_piece(tx: Tx, piece_id: str, scrapping: Scrapping) -> Piece:
    """Doing it again adds no second replacement, but does add one that was left out."""
    piece = tx.require(Piece, piece_id, "element")
    if piece.pour_id is None and piece.scrapped_at is None:
        raise Conflict(f"{piece.id} is not cast, so there is nothing to scrap: revise or cancel its order")
    order, is_news = tx.require(OrderRow, piece.order_id, "order"), piece.scrapped_at is None
    if is_news:
        with following_the_bed(tx, piece.pour_id):
            piece.scrapped_at, piece.scrapped_for = tx.now, scrapping.reason
        unload(tx, piece)
    if scrapping.recast and piece.replacement_id is None:
        piece.replacement_id = _recast(tx, order, piece).id
    if is_news:
        data = {**piece_data(piece), "reason": scrapping.reason, "replacement": piece.replacement_id}
        tx.emit("element.scrapped", piece.id, piece=piece.id, **data)
        tx.touch(pieces=[piece.id])
        review_order(tx, order)
    return piece


def undo_scrap(tx: Tx, piece_id: str, reason: str) -> Piece:
    """A piece that was added in its place is cancelled, unless that is cast already."""
    piece = tx.require(Piece, piece_id, "element")
    if piece.scrapped_at is None:
        raise Conflict(f"{piece.id} is not scrapped")
    order, replacement_id = tx.require(OrderRow, piece.order_id, "order"), piece.replacement_id
    change = f"{piece.id} is not scrapped. It was scrapped for: {piece.scrapped_for}"
    with following_the_bed(tx, piece.pour_id):
        piece.scrapped_at = piece.scrapped_for = piece.replacement_id = None
    hold_if_on_yard_air(tx, piece)
    counted = _counted(tx, piece)
    uncast = sorted(
        (one for one in counted if one.pour_id is None and one is not piece),
        key=lambda one: (one.id == replacement_id, one.number),
    )
    cancelled = uncast[-1:] if len(counted) > ordered_quantity(tx, order, piece.mark) else []
    tx.emit(
        "element.scrap_undone",
        piece.id,
        piece=piece.id,
        reason=reason,
        cancelled=[one.id for one in cancelled],
        **piece_data(piece),
    )
    note_correction(tx, [piece.id], change, reason)
    for one in cancelled:
        note_correction(tx, [one.id], f"{one.id} is cancelled: the order has enough without it.", reason)
    cancel_pieces(tx, cancelled)
    review_order(tx, order)
    return piece


def _recast(tx: Tx, order: OrderRow, scrapped: Piece) -> Piece:
    if order.status == "cancelled":
        raise Conflict(f"order '{order.id}' is cancelled: scrap the piece without a recast", field="recast")
    if len(_counted(tx, scrapped)) >= ordered_quantity(tx, order, scrapped.mark):
        message = f"order '{order.id}' has enough of '{scrapped.mark}' without it: scrap it without a recast"
        raise Conflict(message, field="recast")
    new = add_piece(tx, order, scrapped.mark)
    tx.emit("element.recast", new.id, piece=new.id, replaces=scrapped.id, **piece_data(new))
    return new


def _counted(tx: Tx, piece: Piece) -> Sequence[Piece]:
    """The pieces that count against the quantity of this one's line."""
    alike = select(Piece).where(Piece.order_id == piece.order_id, Piece.mark == piece.mark)
    return tx.db.exec(alike.where(*COUNTED)).all()
